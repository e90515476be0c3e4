// Dates, which tables and settings hold as days from 1970-01-01.
#pragma once

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <optional>
#include <string>

namespace cordon {

/// The day's number, if the calendar has such a day.
inline std::optional<double> make_date(int year, int month, int day) {
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
        return std::nullopt;
    }
    const auto date = std::chrono::year(year) / month / day;
    if (!date.ok()) {
        return std::nullopt;
    }
    return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

inline std::chrono::sys_days to_sys_days(double date) {
    return std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(date))));
}

/// As 2020-03-17. Empty for what is not a day of the years 1 to 9999.
inline std::string format_date(double date) {
    constexpr double first = -719162;
    constexpr double end = 2932897;
    if (std::isnan(date) || date < first || date >= end) {
        return {};
    }
    const std::chrono::year_month_day parts(to_sys_days(date));
    std::array<char, 16> text{};
    std::snprintf(text.data(), text.size(), "%04d-%02u-%02u", static_cast<int>(parts.year()),
                  static_cast<unsigned>(parts.month()), static_cast<unsigned>(parts.day()));
    return text.data();
}

} // namespace cordon
