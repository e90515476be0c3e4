// The names that every layout gives to the series that it has.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace cordon::data {

/// Each is a running total, and "new_" before it names its daily counts.
inline constexpr std::array<std::string_view, 3> running_totals{"cases", "deaths", "tests"};

bool is_running_total(std::string_view name);
bool is_daily_count(std::string_view name);
bool is_standard_series(std::string_view name);
/// `region`, `date` or `day`, which no series may be called.
bool is_key_column(std::string_view name);

/// "cases" for both "cases" and "new_cases". Any other series is alone in its family.
std::string_view family_of(std::string_view name);

/// The standard name that a header spells, as "New Cases" does; or else the header.
std::string standard_name(std::string_view header);

/// The series that a file or sheet is named after, as "time_series_deaths.csv" is; or else empty.
std::string series_in_title(std::string_view title);

} // namespace cordon::data
