// Grouping and summarising the rows of a table. The host does both by the same rules.
#pragma once

#include <cordon/sdk/table.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace cordon {

/// Bytes that two rows share if, and only if, they agree in all these columns.
inline std::string row_key(std::span<const Column> columns, std::size_t row) {
    std::string key;
    for (const Column& column : columns) {
        if (column.is_text()) {
            key += column.texts[row];
        } else if (!column.is_empty(row)) {
            const double number = column.numbers[row] + 0.0; // Makes -0 the same as 0.
            key += '#';
            key.append(reinterpret_cast<const char*>(&number), sizeof number);
        }
        key += '\0';
    }
    return key;
}

/// The rows that agree in `keys`, group by group, in the order of each group's first row.
inline std::vector<std::vector<std::size_t>> group_rows(std::span<const Column> keys,
                                                        std::size_t rows) {
    std::vector<std::vector<std::size_t>> groups;
    std::unordered_map<std::string, std::size_t> known;
    for (std::size_t row = 0; row < rows; ++row) {
        const auto [found, is_new] = known.try_emplace(row_key(keys, row), groups.size());
        if (is_new) {
            groups.emplace_back();
        }
        groups[found->second].push_back(row);
    }
    return groups;
}

/// The numbers that are not empty, in rising order.
inline std::vector<double> sorted_numbers(std::vector<double> numbers) {
    std::erase_if(numbers, [](double number) { return std::isnan(number); });
    std::sort(numbers.begin(), numbers.end());
    return numbers;
}

/// Interpolated at position p (n - 1), as in R and NumPy. Empty if there are no numbers.
inline double sorted_quantile(std::span<const double> sorted, double probability) {
    if (sorted.empty()) {
        return missing;
    }
    const double position = probability * static_cast<double>(sorted.size() - 1);
    const auto below = static_cast<std::size_t>(position);
    const double part = position - static_cast<double>(below);
    return part == 0 ? sorted[below] : std::lerp(sorted[below], sorted[below + 1], part);
}

/// Appends `column` to `table`, or replaces the column of that name.
inline void put_column(Table& table, Column column) {
    const auto old = std::ranges::find(table.columns, column.name, &Column::name);
    if (old != table.columns.end()) {
        *old = std::move(column);
    } else {
        table.add(std::move(column));
    }
}

} // namespace cordon
