// How a plugin says that it cannot go on. The SDK turns exceptions into statuses.
#pragma once

#include <cordon/abi/host.h>

#include <array>
#include <charconv>
#include <exception>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

namespace cordon {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
/// An undefined number, which a table shows as an empty cell.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// Thrown when the user's input is at fault. Any other exception is the plugin's own failure.
class Refusal : public std::runtime_error {
public:
    /// `path` is the setting at fault, or empty for the plugin's whole block.
    Refusal(std::string path, const std::string& cause, const std::string& remedy = {})
        : std::runtime_error(remedy.empty() ? cause : cause + '\n' + remedy),
          path_(std::move(path)) {}

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

/// The shortest text that reads back as `value`, for messages.
inline std::string to_text(double value) {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

namespace detail {

/// Thrown when a service of the host has failed, and has logged the reason itself.
struct AlreadyLogged : std::exception {};

/// Logs the exception that is being handled, and gives its status.
[[gnu::noinline, gnu::cold]] inline cordon_status log_exception(const cordon_host& host) noexcept {
    try {
        throw;
    } catch (const AlreadyLogged&) {
        return CORDON_REFUSED;
    } catch (const Refusal& refusal) {
        host.log(host.self, CORDON_LOG_ERROR, refusal.path().c_str(), refusal.what());
        return CORDON_REFUSED;
    } catch (const std::exception& error) {
        host.log(host.self, CORDON_LOG_ERROR, nullptr, error.what());
    } catch (...) {
        host.log(host.self, CORDON_LOG_ERROR, nullptr, "it threw an unknown exception");
    }
    return CORDON_FAILED;
}

template <class Work>
cordon_status guarded(const cordon_host& host, Work&& work) noexcept {
    try {
        std::forward<Work>(work)();
        return CORDON_OK;
    } catch (...) {
        return log_exception(host);
    }
}

} // namespace detail
} // namespace cordon
