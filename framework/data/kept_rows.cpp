#include "data/kept_rows.hpp"

#include "core/text.hpp"
#include "data/merged_cells.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

KeptRows::KeptRows(Records& records, const ColumnPlan& plan, const SourceSpec& spec,
                   const Scope& scope, Notes& notes)
    : places(plan, scope, spec, records), dates(records, plan, spec), total_or_daily(plan, spec),
      records_(records), plan_(plan), spec_(spec), notes_(notes),
      filter_(spec.map("where"), records) {
    for (const auto& [header, values] : plan.layout->where) {
        if (const auto column = find_column(header, records.header())) {
            filter_.add_default(*column, split(values, '|'));
        }
    }
    for (const ColumnPlan::Named& named : plan.series) {
        columns_.push_back(named.column);
    }
    columns_.insert(columns_.end(), plan.values.begin(), plan.values.end());
    decimal_commas_.resize(columns_.size());
    if (plan.values_name_column) {
        columns_.push_back(*plan.values_name_column);
    }
    if (plan.case_id) {
        columns_.push_back(*plan.case_id);
    }
    std::vector<std::size_t> labels = filter_.columns_needing_labels();
    labels.insert(labels.end(), plan.place.begin(), plan.place.end());
    MergedCells merged(plan.layout->is_plain() ? labels : std::vector<std::size_t>{});
    const auto take = [&](const Row& row) {
        merged.add(row.cells);
        return keeps(row);
    };
    text = records.read(columns_, take, notes);
    merged.report(records, notes);
    if (line_of_decimal_comma_ > 0) {
        decimal_commas_.resize(columns_.size());
        for (std::size_t index = 0; index < columns_.size(); ++index) {
            text.columns[index].push_back(decimal_commas_[index]);
        }
        text.lines.push_back(line_of_decimal_comma_);
    }
}

/// A row of totals or units, or a footnote, which has words where a date belongs.
bool KeptRows::is_aside(const Row& row) const {
    if (plan_.time.empty()) {
        return !plan_.values.empty() &&
               std::ranges::count_if(row.cells, is_missing_text) + 1 >= std::ssize(row.cells) &&
               std::ranges::all_of(plan_.values, is_missing_text,
                                   [&](std::size_t column) { return row.cells[column]; });
    }
    const std::string_view time = row.cells[plan_.time[0]];
    if (!time.empty() && time[0] >= '0' && time[0] <= '9') {
        return false;
    }
    const auto is_total = [](std::string_view cell) {
        return lower(cell).starts_with("total") || lower(cell) == "sum";
    };
    const auto is_figure = [](std::string_view cell) {
        return parse_cell_number(cell, '.') || parse_cell_number(cell, ',') || scan_date(cell) ||
               names_a_period(cell);
    };
    // In a line list, a row with no figure at all is still a case.
    const bool holds_data =
        spec_.duplicates == DuplicateRule::count || std::ranges::any_of(row.cells, is_figure);
    if (is_figure(time) || (holds_data && !is_total(time) && !is_total(row.cells[0]))) {
        return false;
    }
    notes_.note(records_.locate(row.line).describe() +
                ": passed over this row, which has no date.");
    return true;
}

/// What a row of another region shows about the meaning of the file's columns.
void KeptRows::take_evidence(const Row& row) {
    if (!plan_.layout->is_plain()) {
        return;
    }
    if (const auto date = plan_.time.empty() ? 0 : dates.add(row, false)) {
        total_or_daily.add(row.cells, *date);
    }
    for (std::size_t index = 0; spec_.read.decimal == 0 && index < decimal_commas_.size();
         ++index) {
        const std::string_view cell = row.cells[columns_[index]];
        // Such a cell has a comma, as 0,5 does, or two points, as 1.234.567 does.
        const bool may_prove =
            decimal_commas_[index].empty() &&
            (cell.find(',') != std::string_view::npos || cell.find('.') != cell.rfind('.'));
        if (may_prove && !parse_cell_number(cell, '.') && parse_cell_number(cell, ',')) {
            decimal_commas_[index] = cell;
            line_of_decimal_comma_ = row.line;
        }
    }
}

bool KeptRows::keeps(const Row& row) {
    if (!filter_.passes(row.cells)) {
        // A `where` on the columns of places chooses regions, just as `regions` does.
        if (plan_.layout->is_plain() && filter_.passes(row.cells, plan_.place)) {
            take_evidence(row);
        }
        return false;
    }
    if (is_aside(row)) {
        return false;
    }
    const std::size_t place = places.of_row(row.cells);
    const PlaceIndex::Entry& entry = places.entries()[place];
    if (entry.cells.path.empty() && !plan_.place.empty()) {
        const std::string& header = records_.header()[plan_.place[0]];
        throw InputError(
            Location::in_file(records_.file(), row.line),
            "this row has no region in " + in_quotes(header),
            fill_down_remedy(header) +
                fmt::format("\nIf such rows belong to no region, leave them out by listing the "
                            "regions under \"where: {{{}: [...]}}\", or add up all rows with "
                            "\"total: NAME\".",
                            Node::scalar(header).to_yaml()));
    }
    if (!entry.is_wanted && plan_.shape != Shape::column_a_place) {
        take_evidence(row);
        return false;
    }
    place_of_row.push_back(place);
    if (spec_.duplicates == DuplicateRule::count && !plan_.case_id && !plan_.case_id_is_given) {
        std::size_t& hash = hash_of_row.emplace_back();
        for (const std::string_view cell : row.cells) {
            hash = 31 * hash + std::hash<std::string_view>{}(cell);
        }
    }
    if (const auto date = date_of_row.emplace_back(plan_.time.empty() ? 0 : dates.add(row, true))) {
        total_or_daily.add(row.cells, *date);
    }
    if (!plan_.layout->units.empty()) {
        unit_of_row.push_back(places.unit());
    }
    return true;
}

} // namespace cordon::data
