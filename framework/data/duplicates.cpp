#include "data/duplicates.hpp"

#include "core/text.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"
#include "data/total_rows.hpp"
#include "table/date_text.hpp"
#include "table/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace cordon::data {
namespace {

/// A large file is judged by evenly spaced groups of rows, with about this many cells in all.
constexpr std::size_t cells_sampled = 200'000;

double figure_in(std::string_view cell) {
    const auto number = parse_cell_number(cell, '.');
    return number ? *number : parse_cell_number(cell, ',').value_or(missing);
}

std::string as_yaml(const std::string& text) { return Node::scalar(text).to_yaml(); }

std::size_t count_groups(std::span<const std::size_t> groups) {
    return std::set(groups.begin(), groups.end()).size();
}

/// Splits each of `groups` by the `labels` of its rows.
std::vector<std::size_t> split_groups(std::vector<std::size_t> groups,
                                      std::span<const std::size_t> labels) {
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> indices;
    for (std::size_t row = 0; row < groups.size(); ++row) {
        groups[row] = indices.try_emplace({groups[row], labels[row]}, indices.size()).first->second;
    }
    return groups;
}

} // namespace

Duplicates::Duplicates(std::vector<RowKey> rows, Records records, const ColumnPlan& plan,
                       const SourceSpec& spec, Notes& notes)
    : plan_(plan), spec_(spec), notes_(notes) {
    read_sample(std::move(rows), records);
    find_strata();
}

void Duplicates::read_sample(std::vector<RowKey> rows, Records& records) {
    std::ranges::sort(rows);
    std::vector<std::span<const RowKey>> groups;
    std::size_t eligible = 0;
    for (auto first = rows.begin(), end = first; first != rows.end(); first = end) {
        end = std::find_if(first, rows.end(), [&](auto& row) { return !row.duplicates(*first); });
        const std::span<const RowKey> group(first, end);
        repeats_ += group.size() - 1;
        // In a sum, a row that is alone on its day shows that the others are lacking.
        if (group.size() > 1 || spec_.duplicates == DuplicateRule::sum) {
            groups.push_back(group);
            eligible += group.size();
        }
    }
    std::vector<std::size_t> columns(records.header().size());
    std::iota(columns.begin(), columns.end(), std::size_t{0});
    const std::size_t most_rows = std::max<std::size_t>(cells_sampled / columns.size(), 2);
    std::map<std::size_t, std::size_t> group_of_line;
    for (std::size_t index = 0; index < groups.size(); index += 1 + eligible / most_rows) {
        for (const RowKey& row : groups[index].first(std::min(groups[index].size(), most_rows))) {
            group_of_line[row.line] = index;
        }
    }
    const auto is_sampled = [&](const Row& row) {
        const auto found = group_of_line.find(row.line);
        if (found != group_of_line.end()) {
            groups_.push_back(found->second);
            places_.push_back(groups[found->second][0].place);
        }
        return found != group_of_line.end();
    };
    sample_ = records.read(columns, is_sampled, notes_);
}

Duplicates::Stratum Duplicates::stratum_of(std::size_t column) const {
    Stratum stratum{column};
    const TextColumn& cells = sample_.columns[column];
    std::map<std::string_view, std::size_t> indices;
    std::ptrdiff_t lead_of_text = 0;
    for (std::size_t row = 0; row < cells.size(); ++row) {
        const auto [found, is_new] = indices.try_emplace(cells[row], indices.size());
        stratum.label_of_row.push_back(found->second);
        if (is_new) {
            stratum.labels.emplace_back(cells[row]);
            lead_of_text += sample_.is_missing(cells[row])      ? 0
                            : std::isnan(figure_in(cells[row])) ? 2
                                                                : -1;
        }
    }
    stratum.is_text = lead_of_text > 0;
    return stratum;
}

/// Takes the fewest columns of categories that tell the rows apart: text first, then numeric codes.
void Duplicates::find_strata() {
    std::map<std::size_t, std::size_t> sizes;
    std::size_t largest = 0;
    for (const std::size_t group : groups_) {
        largest = std::max(largest, ++sizes[group]);
    }
    std::vector<Stratum> candidates;
    for (std::size_t column = 0; column < sample_.columns.size(); ++column) {
        const auto named = std::ranges::find(plan_.series, column, &ColumnPlan::Named::column);
        if (std::ranges::count(plan_.time, column) + std::ranges::count(plan_.values, column) > 0 ||
            (named != plan_.series.end() && is_standard_series(named->name))) {
            continue;
        }
        Stratum stratum = stratum_of(column);
        if (count_groups(split_groups(groups_, stratum.label_of_row)) == sizes.size()) {
            continue;
        }
        const std::size_t labels = stratum.labels.size();
        const std::string header = fold_header(sample_.columns[column].name());
        if (labels == groups_.size() &&
            (header.ends_with("id") && (header == "id" || header.size() > 5))) {
            identifier_ = column;
            continue;
        }
        other_difference_ = stratum.is_text && !other_difference_ ? column : other_difference_;
        // A category's labels come back day after day, where a count or a name keeps changing.
        if (labels <= 2 * largest && (stratum.is_text || 2 * labels <= groups_.size())) {
            candidates.push_back(std::move(stratum));
        }
    }
    std::ranges::stable_sort(candidates, {}, [](const Stratum& stratum) {
        return std::pair{!stratum.is_text, stratum.labels.size()};
    });
    Groups groups = groups_;
    for (Stratum& stratum : candidates) {
        if (count_groups(groups) < groups.size()) {
            groups = split_groups(groups, strata_.emplace_back(std::move(stratum)).label_of_row);
        }
    }
    // Numbers are codes only if they complete the job, and leave some column to be the counts.
    if (count_groups(groups) < groups.size() || series_columns().empty()) {
        std::erase_if(strata_, [](const Stratum& stratum) { return !stratum.is_text; });
    }
    const std::size_t told_apart = count_groups(groups_by_strata(nullptr));
    for (std::size_t index = strata_.size(); index-- > 0;) {
        if (count_groups(groups_by_strata(&strata_[index])) == told_apart) {
            strata_.erase(strata_.begin() + static_cast<std::ptrdiff_t>(index));
        }
    }
}

Duplicates::Groups Duplicates::groups_by_strata(const Stratum* left_out) const {
    Groups groups = groups_;
    for (const Stratum& stratum : strata_) {
        if (&stratum != left_out) {
            groups = split_groups(std::move(groups), stratum.label_of_row);
        }
    }
    return groups;
}

std::vector<std::vector<std::size_t>> Duplicates::series_columns() const {
    if (!plan_.values.empty()) {
        return {plan_.values};
    }
    std::vector<std::vector<std::size_t>> sets;
    for (const ColumnPlan::Named& named : plan_.series) {
        if (std::ranges::count(strata_, named.column, &Stratum::column) == 0 &&
            named.column != identifier_ && !stratum_of(named.column).is_text) {
            sets.push_back({named.column});
        }
    }
    return sets;
}

std::optional<std::pair<const Duplicates::Stratum*, std::size_t>> Duplicates::find_total() const {
    const auto sets = series_columns();
    for (const Stratum& stratum : strata_) {
        const Groups groups = groups_by_strata(&stratum);
        for (const std::vector<std::size_t>& columns : sets) {
            std::vector<Addend> addends;
            for (std::size_t index = 0; index < columns.size(); ++index) {
                for (std::size_t row = 0; row < groups.size(); ++row) {
                    addends.push_back({groups[row] * columns.size() + index,
                                       stratum.label_of_row[row],
                                       figure_in(sample_.columns[columns[index]][row])});
                }
            }
            if (const auto total = find_total_row(addends, stratum.labels)) {
                return std::pair{&stratum, total->label};
            }
        }
    }
    return std::nullopt;
}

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

std::string Duplicates::condition(const Stratum& stratum, std::size_t label) const {
    return as_yaml(sample_.columns[stratum.column].name()) + ": " + as_yaml(stratum.labels[label]);
}

/// Whether every value is 1, as where each row is one case.
bool Duplicates::counts_ones() const {
    return std::ranges::any_of(series_columns(), [&](const std::vector<std::size_t>& columns) {
        return stratum_of(columns[0]).labels == std::vector<std::string>{"1"};
    });
}

std::string Duplicates::remedy() const {
    const std::string line_list = "If each row is one case, count the rows with: duplicates: count";
    if (identifier_) {
        return fmt::format("Each row has its own {}. {}\nIf rows hold counts, add them up with: "
                           "duplicates: sum",
                           in_quotes(sample_.columns[*identifier_].name()), line_list);
    }
    if (strata_.empty()) {
        return "If another column tells these rows apart, choose with \"where: {COLUMN: VALUE}\". "
               "If "
               "the later row revises the earlier, write \"duplicates: last\"; if they count "
               "different people, \"duplicates: sum\".\n" +
               line_list;
    }
    std::vector<std::string> conditions;
    std::vector<std::string> headers;
    for (const std::size_t column : plan_.place) {
        headers.push_back(as_yaml(sample_.columns[column].name()));
    }
    for (const Stratum& stratum : strata_) {
        conditions.push_back(condition(stratum, 0));
        headers.push_back(as_yaml(sample_.columns[stratum.column].name()));
    }
    std::string remedy = "The rows differ in " + describe_strata() + ". Write beside the file:\n";
    if (const auto total = find_total()) {
        remedy += fmt::format("  for {}, which is the total of the others: where: {{{}}}{}\n",
                              in_quotes(total->first->labels[total->second]),
                              condition(*total->first, total->second),
                              strata_.size() > 1 ? ", duplicates: sum" : "");
    } else {
        remedy += "  to add them up: duplicates: sum\n";
    }
    if (plan_.shape != Shape::column_a_place) {
        remedy += fmt::format("  to make each a region: columns: {{region: {}}}\n",
                              headers.size() > 1 ? '[' + join(headers) + ']' : headers[0]);
    }
    remedy += fmt::format("  to choose one: where: {{{}}}", join(conditions));
    const bool leaves_repeats = count_groups(groups_by_strata(nullptr)) < groups_.size();
    return remedy + (leaves_repeats ? "\nSome rows are alike in that too. " + line_list : "");
}

void Duplicates::report() const {
    const std::string lead =
        fmt::format("{}: {} duplicate row(s) for a region and day; ", sample_.file, repeats_);
    const std::string difference = describe_strata();
    if (spec_.duplicates == DuplicateRule::sum) {
        notes_.note(lead + "they were added up" +
                    (strata_.empty() ? "." : ", over " + difference + '.'));
        report_sum();
    } else if (spec_.duplicates == DuplicateRule::last) {
        // Rows that differ in a date are versions of one figure, and the last is what was asked
        // for.
        const bool are_others = std::ranges::any_of(strata_, [](const Stratum& stratum) {
            return stratum.is_text && !scan_date(stratum.labels.back());
        });
        notes_.add({are_others ? Severity::warning : Severity::note,
                    lead + "the last was kept." +
                        (are_others ? fmt::format(" They differ in {}: to choose, write \"where: "
                                                  "{{{}}}\".",
                                                  difference, condition(strata_[0], 0))
                                    : "")});
    } else if (difference.empty() && !counts_ones()) {
        notes_.note(lead + "being the same, they were counted once.");
    } else {
        notes_.warn(lead + "their values agree, and were counted once" +
                    (difference.empty() ? "" : ", though the rows differ in " + difference) +
                    ". If they count different people, write \"duplicates: sum\".");
    }
}

void Duplicates::report_sum() const {
    if (const auto total = find_total()) {
        notes_.warn(
            fmt::format("{}: the rows with {} {} equal the sum of the others, and were added "
                        "to them, so people are counted twice. To take those rows alone, "
                        "write \"where: {{{}}}\".",
                        sample_.file, sample_.columns[total->first->column].name(),
                        in_quotes(total->first->labels[total->second]),
                        condition(*total->first, total->second)));
    }
    if (identifier_ &&
        std::ranges::count(plan_.series, *identifier_, &ColumnPlan::Named::column) > 0 &&
        std::ranges::none_of(plan_.series, is_standard_series, &ColumnPlan::Named::name)) {
        notes_.warn(fmt::format("{}: column {} was added up too. If each row is one case, write "
                                "\"duplicates: count\".",
                                sample_.file, in_quotes(sample_.columns[*identifier_].name())));
    }
    Groups alike = groups_;
    for (std::size_t column = 0; column < sample_.columns.size(); ++column) {
        alike = split_groups(std::move(alike), stratum_of(column).label_of_row);
    }
    // Where nothing but the counts ever differs, two equal rows may be a coincidence.
    if (count_groups(alike) < alike.size() && !counts_ones() &&
        count_groups(alike) == count_groups(groups_by_strata(nullptr))) {
        notes_.warn(sample_.file + ": some rows repeat others in every cell, and were added to "
                                   "them. If they are copies, people are counted twice.");
    }
    report_short_sums();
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
                return is_running_total(name) ? last != nullptr && last->place == tally.place &&
                                                    tally.values > 0 && tally.values < last->values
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
