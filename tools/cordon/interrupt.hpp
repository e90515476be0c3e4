// Turns Ctrl-C and SIGTERM into a request to stop.
#pragma once

#include <stop_token>
#include <thread>

namespace cordon {

/// Only one may exist at a time. It starts a thread, so make it after plugins have been tried.
class InterruptWatch {
public:
    /// `farewell` is printed as the program ends. Work that has not stopped after a second, such as
    /// a long call to a plugin, is ended by the signal itself; a checkpoint survives that.
    InterruptWatch(std::stop_source stop, const char* farewell);
    ~InterruptWatch();
    InterruptWatch(const InterruptWatch&) = delete;
    InterruptWatch& operator=(const InterruptWatch&) = delete;

    /// Ends the program by the signal that came, so that a shell or Slurm sees why it ended.
    [[noreturn]] void end_program() const;

private:
    const char* farewell_;
    std::thread watcher_;
};

} // namespace cordon
