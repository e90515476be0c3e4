// What the user is told about duplicate rows.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/duplicates.hpp"
#include "data/findings.hpp"
#include "data/series_kinds.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace cordon::data {

/// As `"age" (00-59, 60+) and "sex" (f, m)`.
std::string Duplicates::describe_strata() const {
    std::vector<std::string> columns;
    for (const Stratum& stratum : strata_) {
        Listing labels(8);
        for (const std::string& label : stratum.labels) {
            labels.add(label.empty() ? "empty" : label);
        }
        columns.push_back(fmt::format("{} ({})", in_quotes(sample_.columns[stratum.column].name()),
                                      labels.text()));
    }
    const auto other = identifier_ ? identifier_ : other_difference_;
    return columns.empty() && other ? in_quotes(sample_.columns[*other].name())
                                    : join(columns, " and ");
}

std::string Duplicates::remedy() const {
    const std::string line_list = "If each row is one case, count the rows with: duplicates: count";
    if (identifier_) {
        return fmt::format("Each row has its own {}. {}\nIf rows hold counts, add them up with: "
                           "duplicates: sum",
                           in_quotes(sample_.columns[*identifier_].name()), line_list);
    }
    if (strata_.empty()) {
        return "If another column tells these rows apart, choose with \"where: {COLUMN: VALUE}\".\n"
               "If the later row revises the earlier, write \"duplicates: last\"; if they count "
               "different people, \"duplicates: sum\".\n" +
               line_list;
    }
    std::string remedy = strata_leave_repeats() ? line_list + '\n' : "";
    remedy += "The rows differ in " + describe_strata() + ". Write beside the file:\n";
    if (const auto total = find_total()) {
        remedy += fmt::format("  for the rows that are the total of the others: where: {{{}}}{}\n",
                              *total, strata_.size() > 1 ? ", duplicates: sum" : "");
    } else if (const auto overlap = find_overlap()) {
        remedy +=
            fmt::format("  to add them up, since {} overlap: where: {{{}}}, duplicates: sum\n",
                        overlap->bands, overlap->condition);
    } else {
        remedy += "  to add them up: duplicates: sum\n";
    }
    if (parse_iso_date(strata_[0].labels[0])) {
        remedy += "  if later rows revise earlier ones: duplicates: last\n";
    } else if (plan_.shape != Shape::column_a_place) {
        std::vector<std::string> headers;
        headers.reserve(plan_.place.size() + strata_.size());
        for (const std::size_t column : plan_.place) {
            headers.push_back(header_as_yaml(column));
        }
        for (const Stratum& stratum : strata_) {
            headers.push_back(header_as_yaml(stratum.column));
        }
        remedy += fmt::format("  to make each a region: columns: {{region: {}}}\n",
                              headers.size() > 1 ? '[' + join(headers) + ']' : headers[0]);
    }
    return remedy + fmt::format("  to choose one: where: {{{}}}", conditions_of(0));
}

void Duplicates::report() const {
    const std::string lead =
        fmt::format("{}: {} duplicate row(s) for a region and day; ", sample_.file, repeats_);
    const std::string difference = describe_strata();
    if (spec_.duplicates == DuplicateRule::sum) {
        notes_.note(lead + "they were added up" +
                    (strata_.empty() ? "." : ", over " + difference + '.'));
        report_double_counts();
        report_summed_rates();
        report_short_sums();
    } else if (spec_.duplicates == DuplicateRule::last && are_versions_in_order()) {
        notes_.note(lead + "the last was kept.");
    } else if (spec_.duplicates == DuplicateRule::last) {
        notes_.warn(fmt::format("{}the last in the file was kept. They differ in {}: to choose, "
                                "write \"where: {{{}}}\".",
                                lead, difference, conditions_of(0)));
    } else if (difference.empty() && !counts_ones()) {
        notes_.note(lead + "being the same, they were counted once.");
    } else {
        notes_.warn(lead + "their values agree, and were counted once" +
                    (difference.empty() ? "" : ", though the rows differ in " + difference) +
                    ". If they count different people, write \"duplicates: sum\".");
    }
}

/// Whether duplicates may be versions of one figure, the newest last: any text that tells them
/// apart is a date, which rises down the file.
bool Duplicates::are_versions_in_order() const {
    for (const Stratum& stratum : strata_) {
        std::map<std::size_t, std::string_view> latest;
        for (std::size_t row = 0; stratum.is_text && row < groups_.size(); ++row) {
            // Dates in this form sort as text, with or without a time after them.
            const std::string_view label = stratum.labels[stratum.label_of_row[row]];
            if (!parse_iso_date(label.substr(0, 10)) ||
                std::exchange(latest[groups_[row]], label) > label) {
                return false;
            }
        }
    }
    return true;
}

void Duplicates::report_double_counts() const {
    if (const auto total = find_total()) {
        notes_.warn(sample_.file +
                    ": some rows equal the sum of the others, and were added to them, so people "
                    "are counted twice. " +
                    (total->empty()
                         ? "If they are totals, and come last, write \"duplicates: last\"."
                         : "To take those rows alone, write \"where: {" + *total + "}\"."));
    } else if (const auto overlap = find_overlap()) {
        notes_.warn(fmt::format("{}: the ages {} overlap, and were added up, so people are counted "
                                "twice. Write \"where: {{{}}}\".",
                                sample_.file, overlap->bands, overlap->condition));
    }
    if (identifier_ &&
        std::ranges::count(plan_.series, *identifier_, &ColumnPlan::Named::column) > 0 &&
        std::ranges::none_of(plan_.series, is_standard_series, &ColumnPlan::Named::name)) {
        notes_.warn(fmt::format("{}: column {} was added up too. If each row is one case, write "
                                "\"duplicates: count\".",
                                sample_.file, in_quotes(sample_.columns[*identifier_].name())));
    }
    if (has_copies() && !counts_ones()) {
        notes_.warn(sample_.file + ": some rows repeat others in every cell, and were added to "
                                   "them. If they are copies, people are counted twice.");
    }
}

/// Warns of columns that should not have been added: rates, and a figure repeated on every row.
void Duplicates::report_summed_rates() const {
    Listing columns(5);
    for (const ColumnPlan::Named& named : plan_.series) {
        const bool is_ratio = is_named_as_ratio(named.name);
        if (!is_ratio && (is_running_total(family_of(named.name)) || is_daily_count(named.name))) {
            continue;
        }
        bool seems_rate = false;
        bool is_repeated = true;
        std::map<std::size_t, double> firsts;
        for (std::size_t row = 0; row < groups_.size(); ++row) {
            const double value = figure(named.column, row);
            seems_rate = seems_rate || value > (is_ratio ? 0 : std::floor(value));
            is_repeated =
                is_repeated && firsts.try_emplace(groups_[row], value).first->second == value;
        }
        // A population adds up if each row has its own. Stringency and mobility never do.
        if (named.name == "population" ? is_repeated
                                       : seems_rate || is_standard_series(named.name)) {
            columns.add(named.name);
        }
    }
    if (!columns.empty()) {
        notes_.warn(
            fmt::format("{}: also added up, though they seem to be rates or to be repeated on "
                        "each row: {}. List only the counts under \"keep\".",
                        sample_.file, columns.text()));
    }
}

/// Warns of sums that lack a row's share: an empty cell, or in a running total an absent row.
void Duplicates::report_short_sums() const {
    struct Tally {
        std::size_t place = 0;
        std::size_t rows = 0;
        std::size_t values = 0;
    };
    Listing lacking(5);
    for (const std::vector<std::size_t>& columns : series_columns()) {
        const auto named = std::ranges::find(plan_.series, columns[0], &ColumnPlan::Named::column);
        const std::string name = named != plan_.series.end() ? named->name : "the values";
        std::map<std::size_t, Tally> tallies;
        for (std::size_t row = 0; row < groups_.size(); ++row) {
            Tally& tally = tallies[groups_[row]];
            tally.place = places_[row];
            tally.values += sample_.is_missing(sample_.columns[columns[0]][row]) ? 0 : 1;
            ++tally.rows;
        }
        // Groups are in the order of their days, and a stratum that has not begun has a total of 0.
        const Tally* before = nullptr;
        if (std::ranges::any_of(tallies, [&](const auto& entry) {
                const Tally& tally = entry.second;
                const Tally* last = std::exchange(before, &tally);
                return is_stated_total(spec_, name)
                           ? last != nullptr && last->place == tally.place && tally.values > 0 &&
                                 tally.values < last->values
                           : spec_.empty != Fill::zero && tally.values > 0 &&
                                 tally.values < tally.rows;
            })) {
            lacking.add(name);
        }
    }
    if (!lacking.empty()) {
        notes_.warn(
            fmt::format("{}: on some days, only some of the rows that were added have a value "
                        "for {}, so the sum is short. To fill each one's gaps first, name "
                        "their column in \"columns: {{region: COLUMN}}\", and write \"total: "
                        "NAME\" with \"empty: zero, absent: zero\".",
                        sample_.file, lacking.text()));
    }
}

} // namespace cordon::data
