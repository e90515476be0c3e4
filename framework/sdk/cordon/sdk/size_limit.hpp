// Limits on the size of input, which turn a runaway file into a quick refusal.
#pragma once

#include <cordon/sdk/host_limits.hpp>

#include <charconv>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace cordon {

/// A whole number with commas, as "20,000".
inline std::string with_commas(std::size_t count) {
    std::string text = std::to_string(count);
    for (std::size_t end = text.size(); end > 3; end -= 3) {
        text.insert(end - 3, 1, ',');
    }
    return text;
}

/// Whoever runs Cordon raises a limit, in the shell through an environment variable. A scenario
/// cannot, since it may be someone else's. The host passes the job's settings on to its plugins.
struct SizeLimit {
    const char* variable;
    const char* unit; ///< What is counted, in the plural.
    std::size_t usual;
    std::size_t highest; ///< The most that the code can bear.

    /// What the job asks for, or nothing if that is no whole number from 1 to `highest`.
    std::optional<std::size_t> requested() const {
        const cordon_limits* const host = detail::host_limits;
        const char* const setting = host != nullptr ? host->lookup(variable) : nullptr;
        const std::string_view text = setting != nullptr ? setting : "";
        if (text.empty()) {
            return usual;
        }
        double number = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
        if (error != std::errc() || end != text.data() + text.size() ||
            !(number >= 1 && number <= static_cast<double>(highest))) {
            return std::nullopt;
        }
        const auto count = static_cast<std::size_t>(number);
        return static_cast<double>(count) == number ? std::optional(count) : std::nullopt;
    }

    /// The limit in force. It asks the host, so keep it out of hot loops and threads of your own.
    std::size_t value() const { return requested().value_or(usual); }

    /// As "the limit of 20,000 states", for the cause of a refusal.
    std::string describe() const { return "the limit of " + with_commas(value()) + ' ' + unit; }

    /// `advice`, which is a sentence or empty, and then how to raise the limit.
    std::string remedy(const std::string& advice = {}) const {
        const std::string raising =
            value() < highest
                ? "To raise the limit, set the environment variable " + std::string(variable) + '.'
                : std::string(variable) + " can go no higher.";
        return advice.empty() ? raising : advice + ' ' + raising;
    }
};

/// The limits that plugins share with the host.
namespace limits {
inline constexpr SizeLimit groups{"CORDON_MAX_GROUPS", "groups", 10'000, 100'000};
inline constexpr SizeLimit states{"CORDON_MAX_STATES", "states", 2'000'000, 10'000'000};
/// In all the expressions of one model.
inline constexpr SizeLimit terms{"CORDON_MAX_TERMS", "terms", 2'000'000, 1'000'000'000};
/// From the first day of a series to its last.
inline constexpr SizeLimit days{"CORDON_MAX_DAYS", "days", 100'000, 10'000'000};
/// Of a table that is computed, and held in memory.
inline constexpr SizeLimit cells{"CORDON_MAX_CELLS", "cells", 30'000'000, 100'000'000'000};
} // namespace limits

} // namespace cordon
