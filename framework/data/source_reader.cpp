#include "data/source_reader.hpp"

#include "core/text.hpp"
#include "data/cleaning.hpp"
#include "data/corrections.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"
#include "data/sheet_reader.hpp"
#include "data/time_columns.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

Records open_records(std::unique_ptr<RowSource> rows, std::string name, const SourceSpec& spec) {
    return {std::move(rows), std::move(name), spec.read,
            [&](std::span<const std::string> cells) { return is_data_header(cells, spec); }};
}

SourceData read_records(Records& records, const std::function<Records()>& reopen,
                        const ColumnPlan& plan, const SourceSpec& spec, const Scope& asked,
                        Notes& notes) {
    Scope scope = asked;
    std::ranges::move(corrected_regions(spec), std::back_inserter(scope.regions));
    Sheet sheet = read_sheet(records, reopen, plan, spec, scope, notes);
    SourceData source = std::move(sheet.source);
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
        // If "cases" turned out to be daily, the total derived under that name is dropped: a
        // scenario that asks for "cases" means the file's own column.
        std::erase_if(place.series, [&](const Series& one) {
            return !is_kept(spec, one.name) || std::ranges::count(sheet.found_daily, one.name) > 0;
        });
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

/// Reads records of which there is only one sheet. `title` may say what its cells count.
SourceData read_only_sheet(const std::function<Records()>& open, const std::string& title,
                           const SourceSpec& spec, const Scope& scope, Notes& notes) {
    Records records = open();
    const ColumnPlan plan = plan_columns(records, spec, title, "", notes);
    SourceData source = read_records(records, open, plan, spec, scope, notes);
    check_keep(spec, {&source, 1});
    return source;
}

std::vector<SourceData> read_sheets(const std::filesystem::path& file, const SourceSpec& spec,
                                    const Scope& scope, Notes& notes) {
    const TableFile book(file, spec.read);
    const bool is_one_of_many = book.sheets().size() > 1 || !spec.read.sheet.empty();
    const std::vector<std::string> sheets = likely_sheets(book.sheets(), spec);
    std::vector<SourceData> sources;
    bool has_long_sheet = false;
    Listing passed_over(10);
    for (const std::string& sheet : sheets) {
        const auto open = [&] {
            return open_records(book.open(sheet), book.describe(sheet), spec);
        };
        Records records = open();
        if (sheets.size() > 1 && !is_data_header(records.header(), spec)) {
            if (records.header().size() > 1) {
                passed_over.add(in_quotes(sheet));
            }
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
            plan_columns(records, spec, title, is_one_of_many ? series_of_sheet(sheet) : "", notes);
        if (plan.series.empty() && plan.values.empty() && plan.values_name.empty() &&
            !spec.list("keep").empty()) {
            continue;
        }
        // Several sheets are read together only if each holds one series, or constants.
        const bool is_long = plan.shape == Shape::row_a_day;
        if (!sources.empty() && (!spec.series.empty() || (is_long && has_long_sheet))) {
            book.refuse_choice(sheets);
        }
        has_long_sheet = has_long_sheet || is_long;
        sources.push_back(read_records(records, open, plan, spec, scope, notes));
    }
    check_keep(spec, sources);
    if (sources.empty()) {
        book.refuse_choice(sheets);
    }
    if (!passed_over.empty()) {
        notes.note(
            fmt::format("{}: passed over the sheet(s) {}, in which no column is called "
                        "\"date\". To read one, give \"sheet\" and \"columns: {{date: HEADER}}\".",
                        file.string(), passed_over.text()));
    }
    return sources;
}

} // namespace

std::vector<SourceData> read_source(const SourceFiles& files, const SourceSpec& spec,
                                    const Scope& scope, Notes& notes) {
    std::vector<SourceData> sources;
    if (files.table) {
        const auto open = [&] { return Records(table_rows(*files.table), files.name, spec.read); };
        sources.push_back(read_only_sheet(open, "", spec, scope, notes));
        return sources;
    }
    if (files.pattern.empty()) {
        return read_sheets(files.name, spec, scope, notes);
    }
    FileStack stack(files, spec, true, notes);
    sources.push_back(stack.with_true_lines([&] {
        return read_only_sheet([&] { return stack.open(); }, files.name.filename().string(), spec,
                               scope, notes);
    }));
    return sources;
}

SourceData read_source(const Table& table, const std::string& name, const SourceSpec& spec,
                       const Scope& scope, Notes& notes) {
    const auto open = [&] { return Records(table_rows(table), name, {.decimal = '.'}); };
    return read_only_sheet(open, "", spec, scope, notes);
}

} // namespace cordon::data
