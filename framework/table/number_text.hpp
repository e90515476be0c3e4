// Numbers as people and spreadsheets write them in tables.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace cordon {

/// Ends the text of a workbook's formula that has no saved value.
inline constexpr std::string_view never_calculated = " (never calculated)";

/// Whether the cell stands for no value: empty, `NA`, `.`, `#N/A` and the like.
bool is_missing_text(std::string_view cell);

/// A number whose decimal mark is `decimal`, a point or a comma. The other mark, spaces and
/// apostrophes may group thousands. It may have an exponent or a percent sign.
std::optional<double> parse_cell_number(std::string_view cell, char decimal);

/// Whether the cell is a number with either decimal mark.
bool is_number_text(std::string_view cell);
/// Whether it is a number or a date.
bool is_value_text(std::string_view cell);

/// The quick way for most cells: up to 15 digits, with a sign and a decimal point at most. Such a
/// mantissa and a power of ten are both exact, so one division rounds correctly (Clinger, 1990).
inline bool parse_short_decimal(std::string_view cell, double& value) {
    static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const bool negative = cell.starts_with('-');
    cell.remove_prefix(negative ? 1 : 0);
    if (cell.empty() || cell.size() >= powers.size() || cell == ".") {
        return false;
    }
    std::int64_t mantissa = 0;
    std::size_t point = cell.size();
    for (std::size_t at = 0; at < cell.size(); ++at) {
        if (cell[at] >= '0' && cell[at] <= '9') {
            mantissa = mantissa * 10 + (cell[at] - '0');
        } else if (cell[at] == '.' && point == cell.size()) {
            point = at;
        } else {
            return false;
        }
    }
    value = static_cast<double>(negative ? -mantissa : mantissa);
    value /= powers[point == cell.size() ? 0 : cell.size() - 1 - point];
    return true;
}

} // namespace cordon
