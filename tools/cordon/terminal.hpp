// What the program shows a person.
#pragma once

#include "core/notes.hpp"

#include <chrono>
#include <cstddef>
#include <mutex>
#include <span>
#include <string>

namespace cordon {

/// The columns of the terminal, or a usual width where the output goes elsewhere.
std::size_t terminal_width();
/// Broken between words, with each further line indented.
std::string wrap(const std::string& text, std::size_t indent);

/// To standard error. `quiet` leaves out all but the warnings.
/// Of those that are `in_manifest` too, only the first few are printed.
void print_notes(std::span<const Note> notes, bool quiet = false, bool in_manifest = false);

/// A bar on standard error, once the work has lasted a moment, if that is a terminal. Any thread
/// may call it.
class ProgressBar {
public:
    explicit ProgressBar(bool wanted);
    ~ProgressBar() { clear(); }
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    void show(std::size_t done, std::size_t all);
    /// A line of text in the bar's place. An empty one clears it.
    void say(const std::string& status);
    void clear();

private:
    using Clock = std::chrono::steady_clock;

    std::mutex mutex_;
    bool enabled_;
    bool drawn_ = false;
    Clock::time_point started_ = Clock::now();
    Clock::time_point next_ = started_ + std::chrono::milliseconds(400);
};

} // namespace cordon
