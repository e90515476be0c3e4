// Numbers and dates as scenarios write them, and as people read them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace cordon {

/// A finite decimal such as `-1.5` or `1e-3`, and nothing else.
std::optional<double> parse_decimal(std::string_view text);
/// A decimal, a fraction (`1/15`) or a percentage (`45%`).
std::optional<double> parse_number(std::string_view text);
/// A date such as 2020-03-17, in days from 1970-01-01.
std::optional<double> parse_iso_date(std::string_view text);

/// For people: rounded to `digits` significant digits, whole numbers in full. Empty for NaN.
std::string format_number(double value, int digits = 6);

} // namespace cordon
