#include "data/source_reader.hpp"

#include "core/text.hpp"
#include "data/cleaning.hpp"
#include "data/corrections.hpp"
#include "data/row_filter.hpp"
#include "data/series_names.hpp"
#include "data/sheet_reader.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <algorithm>

namespace cordon::data {
namespace {

Records open_records(std::unique_ptr<RowSource> rows, std::string name, const SourceSpec& spec) {
    return {std::move(rows), std::move(name), spec.read,
            [&](std::span<const std::string> cells) { return is_data_header(cells, spec); }};
}

SourceData read_records(Records& records, const ColumnPlan& plan, const SourceSpec& spec,
                        const Scope& asked, Notes& notes) {
    Scope scope = asked;
    std::ranges::move(corrected_regions(spec), std::back_inserter(scope.regions));
    SourceData source = read_sheet(records, plan, spec, scope, notes);
    if (source.place_names.empty()) {
        const bool is_filtered =
            spec.node.find("where") || spec.node.find("period") || !plan.layout->where.empty();
        throw InputError(records.locate_header(), "there is no row of data to read",
                         is_filtered ? "Check the source's \"where\" and \"period\"."
                                     : "If this row is not the header, set \"header_row\".");
    }
    if (plan.shape == Shape::column_a_day || plan.shape == Shape::column_a_place) {
        source.layout += ", wide";
    }
    clean(source, spec, notes);
    for (PlaceData& place : source.places) {
        std::erase_if(place.series, [&](const Series& one) { return !is_kept(spec, one.name); });
    }
    return source;
}

void check_keep(const SourceSpec& spec, std::span<const SourceData> sheets) {
    for (const Node& name : spec.list("keep")) {
        const auto is_named = [&](const auto& column) {
            return fold_header(column.name) == fold_header(name.text);
        };
        bool has_places = false;
        bool is_found = false;
        for (const SourceData& sheet : sheets) {
            for (const PlaceData& place : sheet.places) {
                has_places = true;
                is_found = is_found || std::ranges::any_of(place.series, is_named) ||
                           std::ranges::any_of(place.constants, is_named);
            }
        }
        if (!is_found && (has_places || sheets.empty())) {
            name.refuse("this source has no series " + in_quotes(name.text),
                        "See what it has with: cordon data show FILE");
        }
    }
}

std::string series_of_sheet(const std::string& sheet) {
    const std::string series = series_in_title(sheet);
    return series.empty() ? std::filesystem::path(sheet).stem().string() : series;
}

/// Drops the sheets that are named after other series than those asked for, without opening them.
std::vector<std::string> likely_sheets(const std::vector<std::string>& sheets,
                                       const SourceSpec& spec) {
    std::vector<std::string> named = sheets;
    std::erase_if(named, [&](const std::string& sheet) {
        const std::string series = series_of_sheet(sheet);
        return spec.series.empty() ? !is_kept(spec, series)
                                   : fold_header(series) != fold_header(spec.series);
    });
    return named.empty() ? sheets : named;
}

} // namespace

std::vector<SourceData> read_source(const std::filesystem::path& file, const SourceSpec& spec,
                                    const Scope& scope, Notes& notes) {
    const TableFile book(file, spec.read);
    const bool is_one_of_many = book.sheets().size() > 1 || !spec.read.sheet.empty();
    const std::vector<std::string> sheets = likely_sheets(book.sheets(), spec);
    std::vector<SourceData> sources;
    bool has_long_sheet = false;
    for (const std::string& sheet : sheets) {
        Records records = open_records(book.open(sheet), book.describe(sheet), spec);
        if (sheets.size() > 1 && !is_data_header(records.header(), spec)) {
            continue;
        }
        if (records.header().empty()) {
            throw InputError(Location::in_file(records.file()), "this file is empty",
                             "Data need a header, such as date,new_cases, and rows below it.");
        }
        const std::string title = series_in_title(sheet).empty() && book.sheets().size() == 1
                                      ? file.filename().string()
                                      : sheet;
        const ColumnPlan plan =
            plan_columns(records, spec, title, is_one_of_many ? series_of_sheet(sheet) : "");
        if (plan.series.empty() && plan.values.empty() && !spec.list("keep").empty()) {
            continue;
        }
        // Sheets go together only if each is a series of its own, or gives constants.
        const bool is_long = plan.shape == Shape::row_a_day;
        if (!sources.empty() && (!spec.series.empty() || (is_long && has_long_sheet))) {
            book.refuse_choice(sheets);
        }
        has_long_sheet = has_long_sheet || is_long;
        sources.push_back(read_records(records, plan, spec, scope, notes));
    }
    check_keep(spec, sources);
    if (sources.empty()) {
        book.refuse_choice(sheets);
    }
    return sources;
}

SourceData read_source(const Table& table, const std::string& name, const SourceSpec& spec,
                       const Scope& scope, Notes& notes) {
    Records records(table_rows(table), name, {.decimal = '.', .header_row = 1});
    const ColumnPlan plan = plan_columns(records, spec, "", "");
    SourceData source = read_records(records, plan, spec, scope, notes);
    check_keep(spec, {&source, 1});
    return source;
}

} // namespace cordon::data
