#include "data/plain_table.hpp"

#include "data/row_filter.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

Table reshape(Table table, const std::string& name, const SourceSpec& spec) {
    std::vector<std::string> header;
    header.reserve(table.columns.size());
    for (const Column& column : table.columns) {
        header.push_back(column.name);
    }
    std::vector<std::string> names = header;
    for (const Node& entry : spec.map("columns")) {
        std::ranges::replace(names, entry.key, std::string()); // The new name displaces the old.
        names[require_column(entry.as_text(), entry.where, header, name)] = entry.key;
    }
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

} // namespace

Table read_source_table(const std::filesystem::path& file, const SourceSpec& spec, Notes& notes) {
    const TableFile book(file, spec.read);
    Records records = open_only_table(book, spec.read);
    const RowFilter filter(spec.map("where"), records);
    Table table =
        read_table(records, [&](const Row& row) { return filter.passes(row.cells); }, notes);
    table.name = file.stem().string();
    return reshape(std::move(table), records.file(), spec);
}

Table read_source_table(const Table& table, const std::string& name, const SourceSpec& spec) {
    const RowFilter filter(spec.map("where"), Records(table_rows(table), name, {.header_row = 1}));
    const auto rows = table_rows(table);
    std::vector<std::size_t> kept;
    for (Row row; rows->next(row);) {
        if (row.line > 1 && filter.passes(row.cells)) {
            kept.push_back(row.line - 2);
        }
    }
    return reshape(table.select(kept), name, spec);
}

} // namespace cordon::data
