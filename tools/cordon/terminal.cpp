#include "terminal.hpp"

#include "core/text.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

namespace cordon {

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col >= 40 ? size.ws_col : 120;
}

std::string wrap(const std::string& text, std::size_t indent) {
    const std::size_t width = std::min<std::size_t>(terminal_width(), 100);
    std::string wrapped;
    std::size_t used = 0;
    for (const std::string_view word : split(text, ' ')) {
        if (used > indent && used + display_width(word) >= width) {
            wrapped.back() = '\n';
            wrapped.append(indent, ' ');
            used = indent;
        }
        wrapped.append(word).push_back(' ');
        used += display_width(word) + 1;
    }
    wrapped.pop_back();
    return wrapped;
}

void print_notes(std::span<const Note> notes, bool quiet, bool in_manifest) {
    const std::size_t most_notes = in_manifest ? 12 : notes.size();
    std::fflush(stdout);
    std::size_t count = 0;
    for (const Note& note : notes) {
        const bool warning = note.severity == Severity::warning;
        if ((warning || !quiet) && ++count <= most_notes) {
            const std::string line = (warning ? "warning: " : "note: ") + printable(note.text);
            fmt::print(stderr, "{}\n", isatty(STDERR_FILENO) != 0 ? wrap(line, 2) : line);
        }
    }
    if (count > most_notes) {
        fmt::print(stderr, "... and {} more, in manifest.json\n", count - most_notes);
    }
}

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

void ProgressBar::show(std::size_t done, std::size_t all) {
    constexpr std::size_t width = 30;
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    if (!enabled_ || now < next_ || done == 0) {
        return;
    }
    next_ = now + std::chrono::milliseconds(100);
    const double part = static_cast<double>(done) / static_cast<double>(all);
    const double left = std::chrono::duration<double>(now - started_).count() * (1 - part) / part;
    const std::size_t filled = width * done / all;
    fmt::print(stderr, "\r[{}{}] {:3.0f}%  {} left\x1b[K", std::string(filled, '#'),
               std::string(width - filled, '.'), 100 * part,
               left < 120 ? fmt::format("{:.0f} s", left) : fmt::format("{:.0f} min", left / 60));
    drawn_ = true;
}

void ProgressBar::say(const std::string& status) {
    if (status.empty()) {
        return clear();
    }
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    if (enabled_ && now >= next_) {
        next_ = now + std::chrono::milliseconds(100);
        fmt::print(stderr, "\r{} ({:.0f} s)\x1b[K", status,
                   std::chrono::duration<double>(now - started_).count());
        drawn_ = true;
    }
}

void ProgressBar::clear() {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(drawn_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

} // namespace cordon
