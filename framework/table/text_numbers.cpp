// Columns of numbers, and the choice of their decimal mark.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/number_text.hpp"
#include "table/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// The largest of the whole numbers that are written with no mark, or 0.
double largest_bare_whole(const TextColumn& cells) {
    double largest = 0;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        if (cells[row].find_first_of(".,") == std::string_view::npos) {
            largest = std::max(largest, std::abs(parse_decimal(cells[row]).value_or(0)));
        }
    }
    return largest;
}

} // namespace

bool TextTable::is_missing(std::string_view cell) const {
    return is_missing_text(cell) || std::ranges::count(options.missing, cell) > 0;
}

/// Returns the first row that is not a number with this mark.
std::optional<std::size_t> Typist::read_numbers(const TextColumn& cells, char decimal,
                                                std::vector<double>& values) const {
    const bool quick = decimal == '.' && table_.options.missing.empty();
    values.clear();
    values.reserve(cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) {
        if (cells.repeats(row)) {
            values.push_back(values.back());
            continue;
        }
        const std::string_view cell = cells[row];
        double value = missing;
        if (!cell.empty() && !(quick && parse_short_decimal(cell, value)) &&
            !table_.is_missing(cell)) {
            const auto number = parse_cell_number(cell, cells.is_numeric(row) ? '.' : decimal);
            if (!number) {
                return row;
            }
            value = *number;
        }
        values.push_back(value);
    }
    return std::nullopt;
}

/// The mark that the file's other columns of numbers show, if they agree.
char Typist::decimal_of_file() const {
    bool point = false;
    bool comma = false;
    std::vector<double> values;
    for (const TextColumn& cells : table_.columns) {
        const bool with_point = !read_numbers(cells, '.', values);
        const bool with_comma = !read_numbers(cells, ',', values);
        point = point || (with_point && !with_comma);
        comma = comma || (with_comma && !with_point);
    }
    return point == comma ? '\0' : point ? '.' : ',';
}

/// Chooses the mark of a column that reads with either. `row` is a cell whose value depends on it.
char Typist::settle_decimal(const TextColumn& cells, std::size_t row) {
    const bool has_point = cells[row].find('.') != std::string_view::npos;
    if (!file_decimal_) {
        file_decimal_ = decimal_of_file();
    }
    // Beside 845, 1.234 is more likely a thousand and more. Beside 1 or 2, it is a decimal.
    const double bare_whole = largest_bare_whole(cells);
    const bool seems_thousands = bare_whole >= 100;
    const auto warn = [&](const char* reading) {
        table_.tell(Severity::warning,
                    fmt::format("{}:{}: {} in column {} was read as {}. If that is wrong, add "
                                "\"decimal: comma\"; if it is right, \"decimal: point\".",
                                table_.file, table_.lines[row], in_quotes(cells[row]),
                                in_quotes(cells.name()), reading));
    };
    const bool is_usual = has_point && table_.prefers_point;
    if (is_usual && *file_decimal_ != ',') {
        const bool is_far_smaller =
            std::abs(parse_decimal(cells[row]).value_or(0)) < bare_whole / 10;
        if (table_.marks_numbers || (*file_decimal_ == 0 && seems_thousands && is_far_smaller)) {
            warn("a decimal, not as thousands");
        }
        return '.';
    }
    if (!is_usual && *file_decimal_ != 0) {
        return *file_decimal_;
    }
    // A program that writes 845 with no decimals would not write exactly three in 1,234.
    if (!has_point && table_.prefers_point && bare_whole > 0) {
        if (!seems_thousands) {
            warn("thousands, not as a decimal");
        }
        return '.';
    }
    throw InputError(
        table_.locate(row),
        fmt::format("{} in column {} may have a decimal mark or a thousands mark",
                    in_quotes(cells[row]), in_quotes(cells.name())),
        "Say which mark starts the decimals: \"decimal: point\" or \"decimal: comma\".");
}

std::optional<std::vector<double>> Typist::try_numbers(const TextColumn& cells) {
    const char given = table_.options.decimal;
    std::vector<double> values;
    if (read_numbers(cells, given != 0 ? given : '.', values)) {
        const bool with_comma = given == 0 && !read_numbers(cells, ',', values);
        return with_comma ? std::optional(std::move(values)) : std::nullopt;
    }
    std::vector<double> other; // With a decimal comma, which mostly fails at once.
    if (given != 0 || (!cells.holds('.') && !cells.holds(',')) || read_numbers(cells, ',', other)) {
        return values;
    }
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (values[row] != other[row] && !std::isnan(values[row])) {
            return settle_decimal(cells, row) == '.' ? values : other;
        }
    }
    return values;
}

std::vector<double> Typist::numbers(const TextColumn& cells) {
    if (auto values = try_numbers(cells)) {
        return std::move(*values);
    }
    // The mark that reads further is the column's own, and the cell where it stops is at fault.
    const char given = table_.options.decimal;
    std::vector<double> values;
    const std::size_t row = std::max(*read_numbers(cells, given != 0 ? given : '.', values),
                                     *read_numbers(cells, given != 0 ? given : ',', values));
    const std::string cell = in_quotes(cells[row]);
    if (is_number_text(cells[row])) {
        throw InputError(table_.locate(row),
                         fmt::format("{} does not have the decimal mark of column {}", cell,
                                     in_quotes(cells.name())),
                         "Write all of its numbers with one mark, and check \"decimal\".");
    }
    if (cells[row].ends_with(never_calculated)) {
        throw InputError(table_.locate(row),
                         fmt::format("{} in column {} has no value", cell, in_quotes(cells.name())),
                         "Open the workbook in a spreadsheet, recalculate it and save it.");
    }
    throw InputError(table_.locate(row),
                     fmt::format("{} in column {} is not a number", cell, in_quotes(cells.name())),
                     fmt::format("Correct it. If it stands for no value, add \"missing: [{}]\".",
                                 '\'' + cell.substr(1, cell.size() - 2) + '\''));
}

bool Typist::is_mostly_numbers(const TextColumn& cells) const {
    constexpr std::size_t rows_tried = 1000; // Spread evenly, enough to tell a majority.
    std::ptrdiff_t lead = 0;
    for (std::size_t row = 0; row < cells.size(); row += 1 + cells.size() / rows_tried) {
        if (!table_.is_missing(cells[row])) {
            lead += is_number_text(cells[row]) ? 1 : -1;
        }
    }
    return lead > 0;
}

} // namespace cordon
