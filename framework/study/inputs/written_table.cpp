#include "study/inputs/written_table.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace cordon {
namespace {

struct WrittenColumn {
    std::string name;
    std::vector<const Node*> cells{}; ///< Null where a row leaves the column out.
};

/// Scenarios are strict: only what a setting would take as a number or a date is one.
Column typed(const WrittenColumn& written) {
    const auto is_blank = [](const Node* cell) { return cell == nullptr || cell->is_empty(); };
    const auto attempt = [&](ColumnType type, const auto& parse) -> std::optional<Column> {
        Column column{written.name, type};
        for (const Node* cell : written.cells) {
            const std::optional<double> value = is_blank(cell) ? missing : parse(*cell);
            if (!value) {
                return std::nullopt;
            }
            column.numbers.push_back(*value);
        }
        return column;
    };
    const auto number = [](const Node& cell) {
        return cell.quoted ? std::nullopt : parse_number(cell.as_text());
    };
    const auto date = [](const Node& cell) { return parse_iso_date(cell.as_text()); };
    const auto truth = [](const Node& cell) {
        const bool is_one = !cell.quoted && (cell.text == "true" || cell.text == "false");
        return is_one ? std::optional<double>(cell.text == "true" ? 1 : 0) : std::nullopt;
    };
    for (const auto& column : {attempt(ColumnType::number, number), attempt(ColumnType::date, date),
                               attempt(ColumnType::boolean, truth)}) {
        if (column && written.name != "region") {
            return *column;
        }
    }
    Column column{written.name, ColumnType::text};
    for (const Node* cell : written.cells) {
        column.texts.push_back(is_blank(cell) ? "" : cell->as_text());
    }
    return column;
}

WrittenColumn column_of(std::string name, const Node& list) {
    WrittenColumn column{std::move(name)};
    for (const Node& cell : list.as_list()) {
        column.cells.push_back(&cell);
    }
    return column;
}

std::vector<WrittenColumn> from_columns(const Node& map) {
    std::vector<WrittenColumn> columns;
    for (const Node& entry : map.items) {
        columns.push_back(column_of(entry.key, entry));
        if (!entry.is_list() || entry.items.size() != columns[0].cells.size()) {
            entry.refuse_key(
                "the columns of a table must be lists of one length",
                "To read a table from elsewhere, write {file: NAME} or {scenario: NAME}.");
        }
    }
    return columns;
}

std::vector<WrittenColumn> from_maps(std::span<const Node> rows) {
    // Rows that each name other columns make far more cells than were written.
    const std::size_t most_cells = limits::cells.value();
    std::vector<WrittenColumn> columns;
    std::map<std::string_view, std::size_t> by_name;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (const Node& cell : rows[row].as_map()) {
            const auto [found, is_new] = by_name.try_emplace(cell.key, columns.size());
            if (by_name.size() * rows.size() > most_cells) {
                throw over_limit(limits::cells, cell.key_where, "this table is",
                                 "Give its rows the same keys.");
            }
            if (is_new) {
                columns.push_back({cell.key, std::vector<const Node*>(rows.size())});
            }
            columns[found->second].cells[row] = &cell;
        }
    }
    return columns;
}

std::vector<WrittenColumn> from_lists(std::span<const Node> rows) {
    const bool has_header = std::ranges::none_of(
        rows[0].items, [](const Node& cell) { return !cell.quoted && parse_number(cell.text); });
    std::vector<WrittenColumn> columns;
    for (const Node& cell : rows[0].items) {
        columns.push_back({has_header && !cell.text.empty()
                               ? cell.text
                               : fmt::format("column{}", columns.size() + 1)});
    }
    for (const Node& row : rows.subspan(has_header ? 1 : 0)) {
        if (!row.is_list() || row.items.size() != columns.size()) {
            row.refuse(
                fmt::format("this row must be a list of {}, like the first", columns.size()));
        }
        for (std::size_t index = 0; index < columns.size(); ++index) {
            columns[index].cells.push_back(&row.items[index]);
        }
    }
    return columns;
}

} // namespace

bool is_written_table(const Node& setting) {
    return setting.is_list() || (setting.is_map() && setting.find("file") == nullptr &&
                                 setting.find("scenario") == nullptr);
}

Table read_written_table(const Node& setting) {
    const bool is_one_column = setting.is_list() && !setting.items.empty() &&
                               !setting.items[0].is_map() && !setting.items[0].is_list();
    Table table{setting.key};
    if (is_one_column) {
        Column& column = table.add(typed(column_of("value", setting)));
        column.name = column.type == ColumnType::date ? "date" : column.name;
    } else if (!setting.items.empty()) {
        for (const WrittenColumn& column : setting.is_map() ? from_columns(setting)
                                           : setting.items[0].is_map()
                                               ? from_maps(setting.items)
                                               : from_lists(setting.items)) {
            table.add(typed(column));
        }
    }
    return table;
}

} // namespace cordon
