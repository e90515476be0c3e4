#include "starter/row_sample.hpp"

#include "core/text.hpp"
#include "methods/series_hints.hpp"
#include "table/date_text.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <algorithm>
#include <set>

namespace cordon {
namespace {

struct SampledColumn {
    std::string header;
    std::size_t filled = 0;
    std::size_t dates = 0;
    std::size_t numbers = 0;
    std::set<std::string> distinct{};

    void add(std::string_view cell) {
        if (cell.empty()) {
            return;
        }
        ++filled;
        distinct.emplace(cell);
        if (scan_date(cell)) {
            ++dates;
        } else if (std::ranges::count_if(cell, [](char c) { return c >= '0' && c <= '9'; }) > 0 &&
                   cell.find_first_of("abcdfghijklmnopqrstuvwxyzABCDFGHIJKLMNOPQRSTUVWXYZ") ==
                       std::string_view::npos) {
            ++numbers; // In any spelling, such as "1 234,5", "1e3" or "<5".
        }
    }

    bool holds_dates() const { return 2 * dates > filled; }
    /// A few cases may have several rows.
    bool holds_case_ids() const {
        return hints::has_word(header, {"id", "uuid"}) && 10 * distinct.size() > 9 * filled;
    }
};

std::vector<SampledColumn> sample_columns(const std::filesystem::path& file,
                                          const ReadOptions& options) {
    constexpr std::size_t most_cells = 100'000;
    Notes ignored;
    const TableFile book(file, options);
    Records records = open_only_table(book, options, ignored);
    std::vector<SampledColumn> columns;
    for (const std::string& header : records.header()) {
        columns.push_back({header});
    }
    Row row;
    for (std::size_t cells = 0;
         !columns.empty() && cells < most_cells && records.next_record(row, ignored);
         cells += columns.size()) {
        for (std::size_t index = 0; index < columns.size(); ++index) {
            columns[index].add(trim(row.cells[index]));
        }
    }
    return columns;
}

} // namespace

bool is_named_as_cases(std::string_view header) {
    return hints::has_word(header, {"cases", "confirmed", "incidence", "casos", "casi", "fälle"});
}

bool is_named_as_events(std::string_view header) {
    return is_named_as_cases(header) || hints::is_named_as_count(header) ||
           hints::has_word(header, {"count", "counts", "n"});
}

bool is_named_as_label(std::string_view header) {
    return header.empty() ||
           (!is_named_as_events(header) &&
            hints::has_word(header,
                            {"id", "no", "code", "zip", "postcode", "age", "sex", "year", "month",
                             "week", "day", "lat", "latitude", "lon", "long", "longitude"}) &&
            std::ranges::count_if(hints::words_of(header),
                                  [](const std::string& word) { return !word.empty(); }) <= 2);
}

RowSample sample_rows(const data::SourceFiles& files, const ReadOptions& options) {
    std::vector<SampledColumn> columns;
    try {
        columns = sample_columns(files.files.front(), options);
    } catch (const InputError&) {
        return {};
    }
    RowSample sample;
    std::ranges::transform(columns, std::back_inserter(sample.headers), &SampledColumn::header);
    const auto preference = [](const SampledColumn& column) {
        return !column.holds_dates()                                      ? 0
               : fold_header(column.header) == "date"                     ? 4
               : hints::has_word(column.header, {"onset"})                ? 3
               : hints::has_word(column.header, {"birth", "born", "dob"}) ? 1
                                                                          : 2;
    };
    const auto dates = std::ranges::max_element(columns, {}, preference);
    if (dates == columns.end() || !dates->holds_dates()) {
        return sample;
    }
    const auto counts_events = [](const SampledColumn& column) {
        return (column.numbers > 0 || column.filled == 0) && is_named_as_events(column.header);
    };
    const auto may_count = [](const SampledColumn& column) {
        return column.numbers > column.dates && !is_named_as_label(column.header);
    };
    const bool repeats_dates = dates->distinct.size() < dates->filled;
    const bool has_ids = std::ranges::any_of(columns, &SampledColumn::holds_case_ids);
    sample.date_header = fold_header(dates->header) == "date" ? "" : dates->header;
    sample.is_line_list = std::ranges::none_of(columns, counts_events) &&
                          (std::ranges::any_of(columns, may_count) ? repeats_dates && has_ids
                                                                   : repeats_dates || has_ids);
    return sample;
}

} // namespace cordon
