#include "table/text_table.hpp"

#include "core/text.hpp"
#include "table/date_text.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// Such as the "01" of a département, which would not survive as a number.
bool is_code(std::string_view cell) {
    return cell.size() > 1 && cell[0] == '0' &&
           cell.find_first_not_of("0123456789") == std::string_view::npos;
}

} // namespace

void TextTable::tell(Severity severity, std::string text) const {
    if (notes != nullptr) {
        notes->add({severity, std::move(text)});
    }
}

Column Typist::infer(const TextColumn& cells) {
    const auto every = [&](auto test) {
        for (std::size_t row = 0; row < cells.size(); ++row) {
            if (!test(cells[row]) && !table_.is_missing(cells[row])) {
                return false;
            }
        }
        return true;
    };
    if (!every([](std::string_view cell) { return !is_code(cell); })) {
        return texts(cells);
    }
    if (auto values = try_numbers(cells)) {
        return {cells.name(), ColumnType::number, std::move(*values)};
    }
    if (every([](std::string_view cell) { return scan_date(cell).has_value(); })) {
        return {cells.name(), ColumnType::date, dates(cells)};
    }
    if (!every([](auto cell) { return lower(cell) == "true" || lower(cell) == "false"; })) {
        return texts(cells);
    }
    Column column{cells.name(), ColumnType::boolean};
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const double truth = lower(cells[row]) == "true" ? 1 : 0;
        column.numbers.push_back(table_.is_missing(cells[row]) ? missing : truth);
    }
    return column;
}

Column Typist::texts(const TextColumn& cells) {
    Column column{cells.name(), ColumnType::text};
    column.texts.reserve(cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) {
        column.texts.emplace_back(cells[row]);
    }
    return column;
}

} // namespace cordon
