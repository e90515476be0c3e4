// Whether a table starts with a header, or with its data.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace cordon {

enum class FirstRow : std::uint8_t {
    header,
    header_of_numbers, ///< Such as the ages 0, 5, 10, which could also be data.
    data,
};

/// Compares the first of `rows` with those below it. `is_named` says that the scenario refers to
/// one of its cells as a column.
FirstRow judge_first_row(std::span<const std::vector<std::string>> rows, bool is_named);

/// Whether the header lacks a cell for the row names, as R's write.table leaves it.
bool lacks_corner(std::span<const std::vector<std::string>> rows);

} // namespace cordon
