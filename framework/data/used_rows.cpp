#include "data/used_rows.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/date_checks.hpp"
#include "data/findings.hpp"
#include "data/line_list.hpp"
#include "data/merged_cells.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

UsedRows::UsedRows(const Records& records, KeptRows& kept, const ColumnPlan& plan,
                   const SourceSpec& spec, SourceData& source, Notes& notes)
    : records_(records), kept_(kept), plan_(plan), spec_(spec), source_(source), notes_(notes) {
    choose_units();
    if (spec_.duplicates == DuplicateRule::count) {
        settle_repeated_cases();
    }
    read_days();
}

/// Keeps, of each place, only the rows in its best unit.
void UsedRows::choose_units() {
    const auto rank = [&](const std::string& unit) {
        return std::ranges::find_if(plan_.layout->units,
                                    [&](std::string_view best) { return unit.starts_with(best); });
    };
    std::map<std::size_t, std::string> best;
    for (std::size_t row = 0; row < kept_.unit_of_row.size(); ++row) {
        std::string& unit =
            best.try_emplace(kept_.place_of_row[row], kept_.unit_of_row[row]).first->second;
        unit = rank(kept_.unit_of_row[row]) < rank(unit) ? kept_.unit_of_row[row] : unit;
    }
    for (std::size_t row = 0; row < kept_.place_of_row.size(); ++row) {
        if (kept_.unit_of_row.empty() || kept_.unit_of_row[row] == best[kept_.place_of_row[row]]) {
            rows_.push_back(row);
        }
    }
    for (const auto& [place, unit] : best) {
        source_.places[place].constants.push_back({"tests_units", ColumnType::text, {}, {unit}});
    }
}

/// Sets aside the rows that have no date, and drops those outside the source's period.
void UsedRows::read_days() {
    if (plan_.shape == Shape::row_a_place) {
        return;
    }
    std::erase_if(rows_, [&](std::size_t row) {
        if (!kept_.date_of_row[row]) {
            undated_rows_.push_back(row);
        }
        return !kept_.date_of_row[row];
    });
    // A line list often lacks many dates. In counts, that is more likely merged cells.
    const bool are_too_many = spec_.duplicates != DuplicateRule::count &&
                              undated_rows_.size() > 2 && undated_rows_.size() >= rows_.size();
    if (!undated_rows_.empty() && (rows_.empty() || are_too_many)) {
        throw InputError(kept_.text.locate(undated_rows_[0]),
                         fmt::format("this row has no date in {}, nor have {} other(s)",
                                     kept_.dates.describe(), undated_rows_.size() - 1),
                         "Give each row its date, or name the right column with \"columns: "
                         "{date: HEADER}\".\n" +
                             fill_down_remedy(records_.header()[plan_.time[0]]));
    }
    kept_.dates.read(kept_.text, source_, notes_);
    spec_.period.check_against(source_.calendar == Dating::dates);
    if (!plan_.time.empty()) {
        std::erase_if(rows_, [&](std::size_t row) { return !spec_.period.holds(day_of(row)); });
    }
    if (plan_.time.size() == 1) {
        source_.date_header = records_.header()[plan_.time[0]];
        check_date_header(source_, spec_, notes_);
    }
    if (plan_.layout->is_plain()) {
        std::vector<double> days = kept_.dates.days();
        std::erase_if(days, [&](double day) { return !spec_.period.holds(day); });
        check_stray_dates(std::move(days), source_, spec_, notes_);
    }
}

/// Only the source's own `columns: {id: HEADER}` drops rows, since a person may fall ill twice.
void UsedRows::settle_repeated_cases() {
    if (!plan_.case_id) {
        warn_of_repeated_exports(records_, kept_.text.lines, kept_.hash_of_row, notes_);
        return;
    }
    const std::vector<std::size_t> repeats = superseded_rows(rows_, kept_.text, kept_.place_of_row);
    if (repeats.empty()) {
        return;
    }
    const TextColumn& ids = kept_.text.columns.back();
    const std::string lead =
        fmt::format("{}: {} row(s) have the {} of a later row, such as {}", source_.name,
                    repeats.size(), in_quotes(ids.name()), in_quotes(ids[repeats[0]]));
    if (!plan_.case_id_is_given) {
        notes_.warn(fmt::format(
            "{}, and were counted too. To count each case once, by its last row, write "
            "\"columns: {{id: {}}}\". If each row is a case, write \"columns: {{id: []}}\".",
            lead, Node::scalar(ids.name()).to_yaml()));
        return;
    }
    notes_.note(lead + ", and were left out.");
    std::erase_if(rows_, [&](std::size_t row) { return std::ranges::binary_search(repeats, row); });
}

void UsedRows::report_undated() const {
    if (undated_rows_.empty()) {
        return;
    }
    Listing held(5);
    for (const bool is_standard : {true, false}) {
        for (const auto& [name, sum] : undated_sums_) {
            if (is_standard_series(name) == is_standard) {
                held.add(name + ' ' + format_number(sum));
            }
        }
    }
    // A loss of more than one row in twenty can bend a curve.
    const bool is_many = undated_rows_.size() > 1 && 19 * undated_rows_.size() > rows_.size();
    notes_.add(
        {is_many ? Severity::warning : Severity::note,
         fmt::format("{}: left out {} row(s) with no date, of which this is the first.{}",
                     records_.locate(kept_.text.lines[undated_rows_[0]]).describe(),
                     undated_rows_.size(), held.empty() ? "" : " They held " + held.text() + '.')});
}

void UsedRows::count_undated(const std::string& series, double value) {
    if (std::isfinite(value)) {
        undated_sums_[series] += value;
    }
}

} // namespace cordon::data
