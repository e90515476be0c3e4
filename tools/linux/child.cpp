#include "linux/child.hpp"

#include "core/text.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <system_error>
#include <thread>

namespace cordon {
namespace {

using ChildClock = std::chrono::steady_clock;
using Deadline = std::chrono::time_point<ChildClock, std::chrono::duration<double>>;

// Sent last, because a plugin may itself call exit(0).
constexpr std::string_view end_mark = "\4";

[[noreturn]] void be_child(int pipe, const std::function<void(const Tell&)>& work) noexcept {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    let_crashes_show();
    const Tell tell = [pipe](const std::string& message) {
        for (std::string_view rest(message.c_str(), message.size() + 1); !rest.empty();) {
            const ssize_t written = write(pipe, rest.data(), rest.size());
            if (written < 0 && errno != EINTR) {
                _exit(1);
            }
            rest.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
        }
    };
    work(tell);
    std::fflush(nullptr);
    tell(std::string(end_mark));
    _exit(0);
}

std::string read_until(int pipe, Deadline deadline) {
    constexpr int patience_ms = 50;
    std::string bytes;
    std::array<char, 4096> buffer{};
    while (ChildClock::now() < deadline) {
        if (pollfd waiting{pipe, POLLIN, 0}; poll(&waiting, 1, patience_ms) > 0) {
            const ssize_t count = read(pipe, buffer.data(), buffer.size());
            if (count <= 0) {
                break;
            }
            bytes.append(buffer.data(), static_cast<std::size_t>(count));
        }
    }
    return bytes;
}

std::string accident_of(pid_t child, Deadline deadline, double seconds) {
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (ChildClock::now() >= deadline) {
            kill(child, SIGKILL);
            waitpid(child, nullptr, 0);
            return describe_hang(seconds);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return describe_end(status);
}

} // namespace

void let_crashes_show() {
    const rlimit no_core_file{0, 0};
    setrlimit(RLIMIT_CORE, &no_core_file);
    // The parent's handlers, such as a sanitizer's or MPI's, would hide which signal it was.
    for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
        std::signal(number, SIG_DFL);
    }
}

std::string describe_end(int status) {
    return WIFSIGNALED(status) ? fmt::format("crashed ({})", strsignal(WTERMSIG(status)))
                               : fmt::format("ended the program (status {})", WEXITSTATUS(status));
}

std::string describe_hang(double seconds) {
    return fmt::format("hung (no answer in {} s)", seconds);
}

ChildEnd run_in_child(double seconds, const std::function<void(const Tell&)>& work) {
    // Or the child would print a second time what waits in the buffers.
    std::fflush(nullptr);
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
    const pid_t child = fork();
    const int error = errno;
    if (child == 0) {
        close(ends[0]);
        be_child(ends[1], work);
    }
    close(ends[1]);
    const Deadline deadline = ChildClock::now() + std::chrono::duration<double>(seconds);
    const std::string bytes = read_until(ends[0], deadline);
    close(ends[0]);
    if (child < 0) {
        throw std::system_error(error, std::generic_category(), "cannot start a child process");
    }

    ChildEnd end;
    for (const std::string_view message : split(bytes, '\0')) {
        if (message == end_mark) {
            waitpid(child, nullptr, 0);
            return end;
        }
        if (!message.empty()) {
            end.messages.emplace_back(message);
        }
    }
    end.accident = accident_of(child, deadline, seconds);
    return end;
}

} // namespace cordon
