#include "data/plain_table.hpp"

#include "core/text.hpp"
#include "data/merged_cells.hpp"
#include "data/row_filter.hpp"
#include "table/aside_rows.hpp"
#include "table/formula.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

/// Whether `columns`, `where` or `keep` names one of `cells`.
bool names_a_column(const SourceSpec& spec, std::span<const std::string> cells) {
    const auto by_text = [&](const Node& node) {
        return node.is_scalar() && !node.text.empty() && find_header(node.text, cells);
    };
    const auto by_key = [&](const Node& node) { return find_header(node.key, cells).has_value(); };
    return std::ranges::any_of(spec.map("columns"), by_text) ||
           std::ranges::any_of(spec.list("keep"), by_text) ||
           std::ranges::any_of(spec.map("where"), by_key);
}

/// The column that an entry of `columns` computes, as `M + F` does; none if it only renames one.
std::optional<Column> computed_column(const Node& entry, const Table& table,
                                      std::span<const std::string> header) {
    const std::string& text = entry.as_text();
    // A misspelt header such as 0-4 or Total (2020) is not a formula.
    const bool has_operator = text.find_first_of("+*`") != std::string::npos ||
                              text.find(" - ") != std::string::npos ||
                              text.find(" / ") != std::string::npos;
    if (find_header(text, header) || !has_operator || text.ends_with('+')) {
        return std::nullopt;
    }
    const FormulaResult result = evaluate_formula(text, entry.where, table);
    if (!result.reads_own_row && !result.reads_other_rows) {
        entry.refuse(
            in_quotes(text) + " reads no column",
            "Put a header that starts with a digit in backticks, as in \"`0-4` + `5-9`\".");
    }
    return result.cells(table.rows());
}

Table reshape(Table table, const std::string& name, const SourceSpec& spec) {
    std::vector<std::string> header;
    header.reserve(table.columns.size());
    for (const Column& column : table.columns) {
        header.push_back(column.name);
    }
    std::vector<std::string> names = header;
    std::vector<Column> computed;
    for (const Node& entry : spec.map("columns")) {
        std::ranges::replace(names, entry.key, std::string()); // The new name displaces the old.
        if (auto column = computed_column(entry, table, header)) {
            computed.push_back(std::move(*column));
            names.push_back(entry.key);
        } else {
            names[require_column(entry.as_text(), entry.where, header, name)] = entry.key;
        }
    }
    std::ranges::move(computed, std::back_inserter(table.columns));
    std::vector<bool> is_listed(names.size(), spec.list("keep").empty());
    for (const Node& kept : spec.list("keep")) {
        is_listed[require_column(kept.as_text(), kept.where, names, name)] = true;
    }
    Table result{table.name};
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (is_listed[index] && !names[index].empty()) {
            result.add(std::move(table.columns[index])).name = names[index];
        }
    }
    return result;
}

Table table_of_records(Records records, const std::filesystem::path& file, const SourceSpec& spec,
                       Notes& notes) {
    const RowFilter filter(spec.map("where"), records);
    MergedCells merged(filter.columns_needing_labels());
    const auto keeps = [&](const Row& row) {
        merged.add(row.cells);
        return filter.passes(row.cells);
    };
    TextTable text = read_cells(records, keeps, notes);
    merged.report(records, notes);
    // Rows that the user lists one by one are all wanted.
    const auto lists_rows = [&](const Node& condition) {
        return condition.as_list().size() >= text.lines.size();
    };
    if (std::ranges::none_of(spec.map("where"), lists_rows)) {
        drop_aside_rows(text);
    }
    Table table = type_cells(text, records.locate_header());
    table.name = file.stem().string();
    return reshape(std::move(table), records.file(), spec);
}

} // namespace

Table read_source_table(const SourceFiles& files, const SourceSpec& spec, Notes& notes) {
    if (files.table) {
        return table_of_records({table_rows(*files.table), files.name, spec.read}, files.name, spec,
                                notes);
    }
    if (!files.pattern.empty()) {
        FileStack stack(files, spec, false, notes);
        return stack.with_true_lines(
            [&] { return table_of_records(stack.open(), files.name, spec, notes); });
    }
    const TableFile book(files.name, spec.read);
    const auto is_header = [&](auto cells) { return names_a_column(spec, cells); };
    return table_of_records(open_only_table(book, spec.read, notes, is_header), files.name, spec,
                            notes);
}

Table read_source_table(const Table& table, const std::string& name, const SourceSpec& spec) {
    const RowFilter filter(spec.map("where"), Records(table_rows(table), name, {}));
    const auto rows = table_rows(table);
    std::vector<std::size_t> kept;
    for (Row row; rows->next(row);) {
        if (row.line > 0 && filter.passes(row.cells)) {
            kept.push_back(row.line - 1);
        }
    }
    return reshape(table.select(kept), name, spec);
}

} // namespace cordon::data
