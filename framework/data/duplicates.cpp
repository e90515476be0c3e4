#include "data/duplicates.hpp"

#include "core/text.hpp"
#include "data/series_names.hpp"
#include "data/total_rows.hpp"
#include "table/number_text.hpp"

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
    // Text counts double, since ages such as 0, 1, 2, "80+" and "all" are partly numbers.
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
        // "id", "case_id" and "patient_id", but not "covid".
        if (labels == groups_.size() &&
            (header.ends_with("id") && (header == "id" || header.size() > 5))) {
            identifier_ = column;
            continue;
        }
        other_difference_ = stratum.is_text && !other_difference_ ? column : other_difference_;
        // A category's labels come back day after day, whereas a count or a name keeps changing.
        // Twice the largest group allows for days on which some categories have no row.
        if (labels <= 2 * largest && std::ranges::count(plan_.place, column) == 0 &&
            (stratum.is_text || 2 * labels <= groups_.size())) {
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

/// The label in `stratum` whose rows are the total of the other rows in their group.
std::optional<std::size_t> Duplicates::total_label(const Stratum& stratum,
                                                   const Groups& groups) const {
    for (const std::vector<std::size_t>& columns : series_columns()) {
        std::vector<Addend> addends;
        for (std::size_t index = 0; index < columns.size(); ++index) {
            for (std::size_t row = 0; row < groups.size(); ++row) {
                addends.push_back({groups[row] * columns.size() + index, stratum.label_of_row[row],
                                   figure(columns[index], row)});
            }
        }
        if (const auto total = find_total_row(addends, stratum.labels)) {
            return total->label;
        }
    }
    return std::nullopt;
}

std::optional<std::string> Duplicates::find_total() const {
    for (const Stratum& stratum : strata_) {
        if (const auto label = total_label(stratum, groups_by_strata(&stratum))) {
            return condition(stratum, *label);
        }
    }
    // A grand total is marked in every column at once. With no such column, its position marks it.
    Stratum combined{0};
    std::map<std::string, std::size_t> indices;
    std::map<std::size_t, std::size_t> rows_seen;
    for (std::size_t row = 0; row < groups_.size(); ++row) {
        const std::string label =
            strata_.empty() ? std::to_string(rows_seen[groups_[row]]++) : conditions_of(row);
        const auto [found, is_new] = indices.try_emplace(label, indices.size());
        combined.label_of_row.push_back(found->second);
        if (is_new) {
            combined.labels.push_back(label);
        }
    }
    const auto label = total_label(combined, groups_);
    if (!label) {
        return std::nullopt;
    }
    return strata_.empty() ? "" : combined.labels[*label];
}

std::optional<Duplicates::Overlap> Duplicates::find_overlap() const {
    for (const Stratum& stratum : strata_) {
        const AgeOverlap overlap = find_age_overlap(stratum.labels);
        if (overlap.pairs.empty()) {
            continue;
        }
        // A publisher who changes its bands from one day to the next counts nobody twice.
        const Groups groups = groups_by_strata(&stratum);
        std::set<std::pair<std::size_t, std::size_t>> present;
        for (std::size_t row = 0; row < groups.size(); ++row) {
            present.emplace(groups[row], stratum.label_of_row[row]);
        }
        const auto met = std::ranges::find_if(overlap.pairs, [&](const auto& pair) {
            return std::ranges::any_of(present, [&](const auto& one) {
                return one.second == pair.first && present.contains({one.first, pair.second});
            });
        });
        if (met == overlap.pairs.end()) {
            continue;
        }
        std::vector<std::string> labels;
        labels.reserve(overlap.disjoint.size());
        for (const std::string& label : overlap.disjoint) {
            labels.push_back(Node::scalar(label).to_yaml());
        }
        return Overlap{in_quotes(stratum.labels[met->first]) + " and " +
                           in_quotes(stratum.labels[met->second]),
                       header_as_yaml(stratum.column) + ": [" +
                           (labels.empty() ? "BANDS THAT DO NOT OVERLAP" : join(labels)) + ']'};
    }
    return std::nullopt;
}

double Duplicates::figure(std::size_t column, std::size_t row) const {
    return figure_in(sample_.columns[column][row]);
}

std::string Duplicates::header_as_yaml(std::size_t column) const {
    return Node::scalar(sample_.columns[column].name()).to_yaml();
}

std::string Duplicates::condition(const Stratum& stratum, std::size_t label) const {
    return header_as_yaml(stratum.column) + ": " + Node::scalar(stratum.labels[label]).to_yaml();
}

std::string Duplicates::conditions_of(std::size_t row) const {
    std::vector<std::string> conditions;
    conditions.reserve(strata_.size());
    for (const Stratum& stratum : strata_) {
        conditions.push_back(condition(stratum, stratum.label_of_row[row]));
    }
    return join(conditions);
}

bool Duplicates::strata_leave_repeats() const {
    return count_groups(groups_by_strata(nullptr)) < groups_.size();
}

bool Duplicates::has_copies() const {
    Groups alike = groups_;
    for (std::size_t column = 0; column < sample_.columns.size(); ++column) {
        alike = split_groups(std::move(alike), stratum_of(column).label_of_row);
    }
    // If other rows differ in their counts alone, two equal rows may be a coincidence.
    return count_groups(alike) < alike.size() &&
           count_groups(alike) == count_groups(groups_by_strata(nullptr));
}

bool Duplicates::counts_ones() const {
    return std::ranges::any_of(series_columns(), [&](const std::vector<std::size_t>& columns) {
        return stratum_of(columns[0]).labels == std::vector<std::string>{"1"};
    });
}

} // namespace cordon::data
