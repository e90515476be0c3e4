#include "table/first_row.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "core/word_list.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <algorithm>
#include <array>
#include <functional>

namespace cordon {
namespace {

using TextRows = std::span<const std::vector<std::string>>;

enum class CellKind : std::uint8_t { empty, number, date, text };

CellKind kind_of_cell(std::string_view cell) {
    if (is_missing_text(cell)) {
        return CellKind::empty;
    }
    if (is_number_text(cell)) {
        return CellKind::number;
    }
    return scan_date(cell) || names_a_period(cell) ? CellKind::date : CellKind::text;
}

/// The kind of most of a column's filled cells.
CellKind kind_of_column(TextRows rows, std::size_t column) {
    constexpr std::size_t rows_tried = 9; // Enough to outvote a row of units.
    std::array<std::size_t, 4> counts{};
    for (const std::vector<std::string>& row : rows.first(std::min(rows.size(), rows_tried))) {
        const CellKind kind = column < row.size() ? kind_of_cell(row[column]) : CellKind::empty;
        counts[static_cast<std::size_t>(kind)] += kind == CellKind::empty ? 0 : 1;
    }
    return static_cast<CellKind>(std::ranges::max_element(counts) - counts.begin());
}

bool starts_with_digit(std::string_view cell) {
    return !cell.empty() && cell[0] >= '0' && cell[0] <= '9';
}

bool is_common_header(std::string_view cell) {
    return is_one_of(lower(cell), "group name case age region date day year");
}

/// Whether the first column rises from the first row on, as ages or days do.
bool first_column_rises(TextRows rows) {
    const auto number = [](const std::vector<std::string>& row) {
        return parse_decimal(row[0]).value_or(0);
    };
    return rows.size() > 2 && parse_decimal(rows[0][0]) &&
           std::ranges::adjacent_find(rows, std::greater_equal(), number) == rows.end();
}

/// Judges a first row whose `cells` are numbers above columns of numbers. Only rising whole numbers
/// can be a header: years, ages or days.
FirstRow judge_numbers(TextRows rows, std::span<const std::string_view> cells) {
    std::vector<double> numbers;
    for (const std::string_view cell : cells) {
        if (cell.find_first_not_of("0123456789") != std::string_view::npos) {
            return FirstRow::data;
        }
        numbers.push_back(parse_decimal(cell).value_or(0));
    }
    if (std::ranges::adjacent_find(numbers, std::greater_equal()) != numbers.end() ||
        (numbers.size() <= 2 && first_column_rises(rows))) {
        return FirstRow::data;
    }
    const bool are_years = numbers.front() >= 1900 && numbers.back() <= 2100;
    const bool are_ages = numbers.size() > 1 && numbers.back() <= 120;
    const bool are_days =
        numbers.size() > 2 &&
        (numbers[1] - numbers[0] == numbers[2] - numbers[1] || parse_numbered_date(cells.back()));
    const bool is_square = rows.size() == numbers.size();
    return are_years || ((are_ages || are_days) && !is_square) ? FirstRow::header_of_numbers
                                                               : FirstRow::data;
}

} // namespace

FirstRow judge_first_row(TextRows rows, bool is_named) {
    const std::vector<std::string>& first = rows[0];
    const TextRows below = rows.subspan(1);
    if (first[0].empty() || is_common_header(first[0])) {
        return FirstRow::header;
    }
    std::vector<std::string_view> numbers;
    bool has_date = false;
    bool has_text = false;
    bool has_label = false; // Text that is like the text below it.
    for (std::size_t column = 0; column < first.size(); ++column) {
        const std::string& cell = first[column];
        const CellKind kind = kind_of_cell(cell);
        const CellKind usual = kind_of_column(below, column);
        if (kind != usual && kind != CellKind::empty && usual != CellKind::empty) {
            return FirstRow::header;
        }
        if (kind == CellKind::number) {
            numbers.push_back(cell);
        }
        has_date = has_date || kind == CellKind::date;
        has_text = has_text || kind == CellKind::text;
        has_label = has_label ||
                    (kind == CellKind::text && usual == CellKind::text && starts_with_digit(cell) &&
                     column < below[0].size() && starts_with_digit(below[0][column]));
    }
    if (has_text && (is_named || below.empty())) {
        return FirstRow::header;
    }
    if (has_date || has_label) {
        return FirstRow::data;
    }
    return numbers.empty() ? FirstRow::header : judge_numbers(rows, numbers);
}

bool lacks_corner(TextRows rows) {
    const std::vector<std::string>& header = rows[0];
    if (rows.size() != header.size() + 1 || header.size() < 2) {
        return false;
    }
    for (std::size_t row = 1; row < rows.size(); ++row) {
        if (rows[row].size() != header.size() + 1 || rows[row].back().empty() ||
            (rows[row][0] != header[row - 1] &&
             (rows[row][0] != std::to_string(row) || is_common_header(header[0])))) {
            return false;
        }
    }
    return true;
}

} // namespace cordon
