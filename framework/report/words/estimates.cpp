#include "report/words/estimates.hpp"

#include "report/chart/ticks.hpp"
#include "report/choice/choice.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {

std::string estimate_answer(const Result& result) {
    const Table& table = result.tables.front();
    Columns mains = main_columns(table);
    for (const Column& other : table.columns) {
        if (!other.is_text() && &other != time_column(table) &&
            std::ranges::count(result.roles.labels, other.name) == 0 &&
            (table.rows() == 1 || varies(other, all_rows(table)))) {
            mains.push_back(&other); // In case the model marks none as its main result.
        }
    }
    if (mains.empty()) {
        return "The results have " + count_of(result.rows, "row") + '.';
    }
    const Column& column = *mains.front();
    const Columns keys = keys_of(result, table);
    const bool over_time = is_over_time(table, keys);
    Rows rows;
    for (Group& group : group_by(keys, all_rows(table))) {
        std::erase_if(group.rows, [&](std::size_t row) { return column.is_empty(row); });
        rows.insert(rows.end(),
                    group.rows.end() -
                        (over_time && !group.rows.empty() ? 1 : std::ssize(group.rows)),
                    group.rows.end());
    }
    if (rows.empty()) {
        return "No row has an estimate of " + named(column) + ": the table gives the reasons.";
    }
    if (rows.size() > 1) {
        std::string text =
            fmt::format("{} {}, {}", over_time ? "At the latest estimates for" : "Over",
                        count_of(rows.size(),
                                 keys.size() == 1 && keys[0]->name == "region" ? "region" : "case"),
                        range_of(result, column, rows, keys));
        if (!std::isnan(column.reference)) {
            const auto is_above = [&](std::size_t row) {
                return column.numbers[row] > column.reference;
            };
            const auto above = std::ranges::count_if(rows, is_above);
            text += fmt::format("; it is above {} in {} of them", chart::readable(column.reference),
                                above == 0                  ? "none"
                                : above == std::ssize(rows) ? "all"
                                                            : std::to_string(above));
        }
        return text + '.';
    }
    const std::size_t row = rows.front();
    const std::string region =
        label_of(columns_named(table, std::vector<std::string>{"region"}), row);
    std::string text = title_of(column) + (region.empty() ? "" : " in " + region) + ": " +
                       amount(result, column, row, 4);
    if (const std::string interval = interval_of(result, table, column, row); !interval.empty()) {
        text += " (" + interval + ')';
    }
    if (over_time) {
        const Column& time = *time_column(table);
        text += (time.type == ColumnType::date ? " on " : " on day ") + readable_cell(time, row) +
                ", the latest day with an estimate";
    }
    return text + '.';
}

} // namespace cordon::report
