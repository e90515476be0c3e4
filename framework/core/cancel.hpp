// Stopping long work at the request of another thread.
#pragma once

#include <stop_token>

namespace cordon {

/// Unwinds work that was asked to stop. It is no std::exception, so that code which turns a
/// failure into a failed row lets it pass.
struct Cancelled {};

inline void throw_if_cancelled(const std::stop_token& stop) {
    if (stop.stop_requested()) {
        throw Cancelled{};
    }
}

} // namespace cordon
