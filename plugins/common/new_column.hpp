// A column that the user defines: `NAME: EXPRESSION`, or `NAME: {expression, title, unit}`.
#pragma once

#include <cordon/sdk/formula.hpp>

#include <optional>
#include <string>
#include <vector>

namespace cordon {

struct NewColumn {
    std::string name;
    Formula formula;
    std::string title{};
    std::optional<std::string> unit{};

    /// Puts this column's name and description on the formula's `cells`.
    Column label(Column cells) const {
        cells.name = name;
        cells.title = title.empty() ? cells.title : title;
        cells.unit = unit.value_or(cells.unit);
        cells.role = cells.type == ColumnType::number ? Role::main : Role::none;
        cells.subject.clear();
        return cells;
    }
};

inline std::vector<NewColumn> read_new_columns(const Setup& setup, const Value& setting) {
    const char* example =
        "Write, for example: {expression: 1e6 * deaths / population, title: Deaths, "
        "unit: per million}";
    std::vector<NewColumn> columns;
    for (const Value& item : setting.items()) {
        const Value value = item.is_map() ? item["expression"] : item;
        if (item.key().empty()) {
            item.refuse("a column needs a name", "Write, for example: rate: deaths / population");
        }
        if (!value.given()) {
            item.refuse("column \"" + item.key() + "\" has no expression", example);
        }
        NewColumn& column = columns.emplace_back(NewColumn{item.key(), Formula(setup, value)});
        for (const Value& part : item.is_map() ? item.items() : std::vector<Value>{}) {
            if (part.key() == "title") {
                column.title = part.text();
            } else if (part.key() == "unit") {
                column.unit = part.text();
            } else if (part.key() != "expression") {
                part.refuse("a column has no key \"" + part.key() + '"', example);
            }
        }
    }
    return columns;
}

} // namespace cordon
