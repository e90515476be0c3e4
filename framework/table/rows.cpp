#include "table/rows.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

constexpr std::size_t rows_in_limit = 128; // The 100 rows that Records holds, and room to work.

class TableRows : public RowSource {
public:
    explicit TableRows(const Table& table) : table_(table), texts_(table.columns.size()) {}

    bool next(Row& row) override {
        if (line_ > table_.rows()) {
            return false;
        }
        row.cells.clear();
        row.numeric.clear();
        for (std::size_t index = 0; index < texts_.size(); ++index) {
            const Column& column = table_.columns[index];
            texts_[index] = line_ == 0 ? column.name : cell_text(column, line_ - 1);
            row.cells.push_back(trim(texts_[index]));
            row.numeric.push_back(line_ > 0 && column.type == ColumnType::number);
        }
        row.line = line_++;
        return true;
    }

    bool starts_with_header() const override { return true; }
    bool marks_numbers() const override { return true; }

private:
    const Table& table_;
    std::vector<std::string> texts_;
    std::size_t line_ = 0;
};

} // namespace

std::unique_ptr<RowSource> table_rows(const Table& table) {
    return std::make_unique<TableRows>(table);
}

std::size_t longest_row() { return in_bytes(limits::table_mb) / rows_in_limit; }

void refuse_long_row(const Location& where) {
    throw over_limit(limits::table_mb, where,
                     fmt::format("{} rows as long as this one would be", rows_in_limit),
                     "Check whether a quote is left open.");
}

std::string cell_text(const Column& column, std::size_t row) {
    if (column.is_empty(row)) {
        return {};
    }
    switch (column.type) {
    case ColumnType::text: return column.texts[row];
    case ColumnType::date: return format_date(column.numbers[row]);
    case ColumnType::boolean: return column.numbers[row] != 0 ? "true" : "false";
    default: return fmt::format("{}", column.numbers[row]);
    }
}

std::string_view clean_cell(std::string_view cell) {
    for (std::size_t before = 0; before != cell.size();) {
        before = cell.size();
        cell = trim(cell);
        for (const std::string_view blank : {"\u00A0", "\u200B", "\uFEFF"}) {
            cell.remove_prefix(cell.starts_with(blank) ? blank.size() : 0);
            cell.remove_suffix(cell.ends_with(blank) ? blank.size() : 0);
        }
    }
    // Text that itself starts with apostrophes before such a sign is written with one more.
    const std::size_t sign = cell.find_first_not_of('\'');
    if (sign > 0 && sign < cell.size() &&
        std::string_view("=+-@\t\r").find(cell[sign]) != std::string_view::npos) {
        cell.remove_prefix(1);
    }
    return cell;
}

} // namespace cordon
