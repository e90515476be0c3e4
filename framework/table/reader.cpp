#include "table/reader.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "table/date_text.hpp"
#include "table/table_file.hpp"

#include <numeric>
#include <set>

namespace cordon {
namespace {

Column type_column(const TextColumn& cells, Typist& typist) {
    const std::string name = fold_header(cells.name());
    if (name == "region") {
        return Typist::texts(cells);
    }
    if (name == "date" && cells.size() > 0 && parse_numbered_date(cells[0])) {
        return {cells.name(), ColumnType::date, typist.dates(cells)};
    }
    return typist.infer(cells);
}

} // namespace

TextTable read_cells(Records& records, const Records::Filter& keep, Notes& notes) {
    if (records.header().empty()) {
        throw InputError(Location::in_file(records.file()), "this file is empty",
                         "A table needs a row of column names, and its rows below.");
    }
    std::vector<std::size_t> all(records.header().size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    TextTable text = records.read(all, keep, notes);
    if (text.lines.size() * all.size() > limits::cells.value()) {
        throw over_limit(limits::cells, Location::in_file(records.file()), "this table is",
                         R"(Read less of it, with "where".)");
    }
    return text;
}

Table type_cells(const TextTable& text, const Location& header) {
    Typist typist(text);
    Table table;
    std::set<std::string> names;
    for (const TextColumn& cells : text.columns) {
        if (cells.name().empty() && cells.bytes() == 0) {
            continue;
        }
        Column& column = table.add(type_column(cells, typist));
        if (column.name.empty()) {
            column.name = "column" + std::to_string(table.columns.size());
        }
        if (!names.insert(column.name).second) {
            throw InputError(header, "two columns are called " + in_quotes(column.name),
                             "Rename one. If this row is not the header, set \"header_row\".");
        }
    }
    return table;
}

Records open_only_table(const TableFile& source, const ReadOptions& options, Notes& notes,
                        const Records::HeaderTest& is_header) {
    const auto open = [&](const std::string& sheet) {
        return Records(source.open(sheet), source.describe(sheet), options, is_header);
    };
    if (source.sheets().size() == 1) {
        return open(source.sheets().front());
    }
    // Blank sheets and sheets of notes leave no doubt about which is meant.
    std::optional<Records> only;
    for (const std::string& sheet : source.sheets()) {
        Records records = open(sheet);
        if (records.header().size() < 2) {
            continue;
        }
        if (only) {
            source.refuse_choice(source.sheets());
        }
        only.emplace(std::move(records));
    }
    if (!only) {
        source.refuse_choice(source.sheets());
    }
    notes.note(only->file() + " was read, as the only sheet with several columns. \"sheet\" "
                              "chooses another.");
    return std::move(*only);
}

Table read_table(const std::filesystem::path& file, const ReadOptions& options) {
    const TableFile source(file, options);
    Notes unseen;
    Records records = open_only_table(source, options, unseen);
    Table table = type_cells(read_cells(records, {}, unseen), records.locate_header());
    table.name = file.stem().string();
    return table;
}

} // namespace cordon
