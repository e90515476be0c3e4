#include "table/stack.hpp"

#include "table/rows.hpp"

#include <algorithm>

namespace cordon {
namespace {

void append_as_text(std::vector<std::string>& texts, const Column& from) {
    for (std::size_t row = 0; row < from.size(); ++row) {
        texts.push_back(cell_text(from, row));
    }
}

void append(Column& to, const Column& from) {
    if (to.type == from.type) {
        to.numbers.insert(to.numbers.end(), from.numbers.begin(), from.numbers.end());
        to.texts.insert(to.texts.end(), from.texts.begin(), from.texts.end());
        return;
    }
    if (!to.is_text()) {
        append_as_text(to.texts, to);
        to.numbers.clear();
        to.type = ColumnType::text;
    }
    append_as_text(to.texts, from);
}

} // namespace

void stack(Table& table, const Table& more) {
    const std::size_t rows = table.rows();
    auto next = table.columns.begin();
    for (const Column& column : more.columns) {
        auto place = std::ranges::find(table.columns, column.name, &Column::name);
        if (place == table.columns.end()) {
            place = table.columns.insert(next, column.select({}));
            place->resize(rows);
        }
        if (column.size() > 0) {
            append(*place, column);
            // A level to mark in figures must hold for every row.
            place->reference =
                rows == 0 || place->reference == column.reference ? column.reference : missing;
        }
        next = place + 1;
    }
    for (Column& column : table.columns) {
        column.resize(rows + more.rows());
    }
}

} // namespace cordon
