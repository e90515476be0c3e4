#include "report/answer.hpp"

#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/choice/choice.hpp"
#include "report/decision/advice.hpp"
#include "report/fit/verdict.hpp"
#include "report/policy/value_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace cordon::report {
namespace {

std::string count_of(std::size_t count, const std::string& noun) {
    return chart::readable(static_cast<double>(count)) + ' ' + noun + (count == 1 ? "" : "s");
}

std::string named(const Column& column) { return mid_sentence(title_of(column)); }

/// A cell without its unit.
std::string bare(const Column& column, std::size_t row, int digits = 3) {
    return column.type == ColumnType::number ? spoken(column, column.numbers[row], digits)
                                             : readable_cell(column, row);
}

/// What follows a number: "days", or "of population" after a percentage.
std::string unit_of(const Column& column) {
    if (column.type != ColumnType::number || is_unit_of_moments(column.unit)) {
        return {};
    }
    return is_share(column.unit) ? std::string(trim(column.unit.substr(5))) : column.unit;
}

std::string amount(const Column& column, std::size_t row, int digits = 3) {
    const std::string unit = unit_of(column);
    return (is_unit_of_moments(column.unit) && column.type == ColumnType::number ? column.unit + ' '
                                                                                 : "") +
           bare(column, row, digits) + (unit.empty() || unit.starts_with('%') ? "" : " ") + unit;
}

/// As "1.2 to 1.9". Empty if the cell has no interval.
std::string interval_of(const Table& table, const Column& column, std::size_t row) {
    const Columns lower = companions(table, column, Role::lower);
    const Columns upper = companions(table, column, Role::upper);
    if (lower.empty() || upper.empty() || lower.front()->is_empty(row)) {
        return {};
    }
    return spoken(column, lower.front()->numbers[row], 4) + " to " +
           spoken(column, upper.back()->numbers[row], 4);
}

/// The date on which a day that was searched for falls. Empty if the table does not give it.
std::string date_of(const Table& table, const Column& column, std::size_t row) {
    const Column* date = table.find(column.name + "_date");
    return date != nullptr && date->subject == column.name ? readable_cell(*date, row) : "";
}

/// As "severity = 0.42 and length = 210 days".
std::string settings_of(const Table& table, const std::vector<std::string>& paths,
                        std::size_t row) {
    constexpr std::size_t most = 6;
    const Columns columns = columns_named(table, paths);
    std::vector<std::string> parts;
    for (const Column* column : std::span(columns).first(std::min(columns.size(), most))) {
        if (!column->is_empty(row)) {
            const std::string date = date_of(table, *column, row);
            parts.push_back(short_name(*column) + " = " + amount(*column, row, 4) +
                            (date.empty() ? "" : " (" + date + ')'));
        }
    }
    if (columns.size() > most) {
        parts.push_back(count_of(columns.size() - most, "other value"));
    }
    return in_words(std::move(parts));
}

/// The same for what a search chose, with each long list as a whole.
std::string policy_of(const Result& result, const Table& table, std::size_t row) {
    constexpr std::size_t most_lists = 2;
    std::vector<std::string> singles = single_values(result, table);
    std::erase_if(singles, [&](const std::string& name) {
        return table.find(name) == nullptr || table.find(name)->is_empty(row);
    });
    std::vector<std::string> parts;
    for (const ValueList& list : value_lists(result, table)) {
        if (const ListValues own(result, table, list, row); !own.values.empty()) {
            parts.push_back(short_name({list.pattern}) + " = " + own.in_words());
        }
    }
    if (const std::size_t count = parts.size(); count > most_lists) {
        parts.resize(most_lists);
        parts.push_back(count_of(count - most_lists, "other list"));
    }
    if (!singles.empty()) {
        parts.insert(parts.begin(), settings_of(table, singles, row));
    }
    return join(parts, "; ");
}

/// The value of a column of the best row with no policy, or NaN.
double without_policy(const Result& result, const Column& column) {
    const Column* baseline = result.unmitigated.row.find(column.name);
    return baseline != nullptr && baseline->size() == 1 ? baseline->numbers.front() : missing;
}

/// Whether chance alone could give so large a difference from the run with no policy. The two share
/// their random streams, so taking their errors as independent errs on the side of silence.
bool is_within_noise(const Result& result, const Column& column, double difference) {
    const Column* const error = result.best.row.find(column.name + "_se");
    return error != nullptr && is_error_of_mean(*error) &&
           std::abs(difference) <
               2 * std::hypot(error->numbers.front(), without_policy(result, *error));
}

/// The scenario's metrics that are themselves comparisons with no policy, or that name one.
std::set<std::string> relative_metrics(const Result& result) {
    const Node* const metrics = result.scenario.document.find("metrics");
    std::set<std::string> names{"no_policy"};
    const auto names_one = [&](const Node& metric) {
        const Node* const expression = metric.find("expression");
        std::string text = expression != nullptr ? expression->text : metric.text;
        std::ranges::replace_if(
            text, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
        return std::ranges::any_of(split(text, ' '), [&](std::string_view word) {
            return names.contains(std::string(word));
        });
    };
    for (std::size_t known = 0; metrics != nullptr && known < names.size();) {
        known = names.size();
        for (const Node& metric : metrics->items) {
            if (names_one(metric)) {
                names.insert(metric.key);
            }
        }
    }
    return names;
}

/// What the measures lower and what they raise, which is the gain and the price.
std::string comparison(const Result& result) {
    std::vector<std::string> lowered;
    std::string raised;
    bool is_a_cost = false;
    Columns columns = subjects_named(result.best.row, result.roles.metrics);
    const std::size_t metrics = columns.size();
    const std::set<std::string> relative = relative_metrics(result);
    for (const Column* objective : subjects_named(result.best.row, result.roles.objectives)) {
        columns.push_back(objective);
    }
    for (std::size_t index = 0; index < (lowered.empty() ? columns.size() : metrics); ++index) {
        const Column* metric = columns[index];
        const double before = without_policy(result, *metric);
        const double after = metric->numbers.front();
        if (metric->type != ColumnType::number || std::isnan(before + after) ||
            chart::readable(before, 3) == chart::readable(after, 3) ||
            relative.contains(metric->name) || is_within_noise(result, *metric, after - before)) {
            continue;
        }
        const std::string change = fmt::format("{} from {} to {}", named(*metric),
                                               spoken(*metric, before), amount(*metric, 0));
        if (after < before && lowered.size() < 2) {
            lowered.push_back(change);
        } else if (after > before && !is_a_cost && (raised.empty() || before == 0)) {
            raised = change; // What is nil with no policy is surely their cost.
            is_a_cost = before == 0;
        }
    }
    if (lowered.empty() && raised.empty()) {
        return {};
    }
    return "Compared with no policy, the measures " +
           (lowered.empty() ? ""
                            : "lower " + in_words(lowered) + (raised.empty() ? "" : ", and ")) +
           (raised.empty() ? "" : "raise " + raised) + '.';
}

/// The first few metrics as they stand.
std::string outcome(const Result& result) {
    std::vector<std::string> parts;
    for (const Column* metric : subjects_named(result.best.row, result.roles.metrics)) {
        if (parts.size() < 3 && !metric->is_empty(0)) {
            parts.push_back(named(*metric) + ' ' + amount(*metric, 0));
        }
    }
    return parts.empty() ? "The run is complete." : "The run gives " + in_words(parts) + '.';
}

/// As "the range of deaths is from 1 (Norway) to 9 (Spain)". Empty if no row has a value.
std::string range_of(const Column& column, Rows rows, const Columns& keys) {
    std::erase_if(rows, [&](std::size_t row) { return column.is_empty(row); });
    if (rows.empty()) {
        return {};
    }
    const auto [least, most] =
        std::ranges::minmax(rows, {}, [&](std::size_t row) { return column.numbers[row]; });
    if (!varies(column, rows)) {
        return named(column) + " stands at " + amount(column, least);
    }
    const auto place = [&](std::size_t row) {
        return keys.empty() ? "" : " (" + label_of(keys, row) + ')';
    };
    return fmt::format("the range of {} is from {}{} to {}{}", named(column), bare(column, least),
                       place(least), amount(column, most), place(most));
}

std::string front_answer(const Result& result) {
    const Table& table = result.tables.front();
    std::vector<std::string> ranges;
    const Columns goals = columns_named(table, result.roles.objectives);
    for (const Column* goal : goals) {
        const std::vector<double> values = distinct_values(*goal, all_rows(table));
        if (!values.empty()) {
            ranges.push_back(fmt::format("{} from {} to {}", named(*goal),
                                         spoken(*goal, values.front()),
                                         spoken(*goal, values.back())));
        }
    }
    const std::size_t fronts = count_groups(row_labels(result, table), all_rows(table));
    return fmt::format(
        "The search found {} on {}, where a gain in one objective costs another: {}.",
        count_of(result.rows - result.failed_rows, "point"),
        fronts > 1 ? count_of(fronts, "Pareto front") : "the Pareto front", in_words(ranges));
}

/// What the best row's numbers are, unless they are those of one deterministic run.
std::string basis_of(const Result& result) {
    const std::vector<Column>& columns = result.best.row.columns;
    if (result.is_stochastic) {
        const bool has_errors = std::ranges::any_of(
            columns, [](const Column& one) { return is_error_of_mean(one) && !one.is_empty(0); });
        return has_errors ? " These are means over the replicates."
                          : " This is one path of a stochastic run.";
    }
    const bool is_uncertain = std::ranges::count(columns, Role::lower, &Column::role) > 0 &&
                              result.scenario.has("uncertainty");
    return is_uncertain ? " These are means over the draws." : "";
}

std::string one_row_answer(const Result& result) {
    const Table& row = result.best.row;
    const Roles& roles = result.roles;
    std::string text;
    if (const std::vector<std::string> leading = leading_fitted(result); !leading.empty()) {
        text += (is_bayesian(result) ? "The posterior means are " : "Calibration gives ") +
                settings_of(row, leading, 0) + ". ";
    }
    if (result.rows > 1) {
        text += fmt::format("Of {}, the lowest objective is at {}. ", count_of(result.rows, "row"),
                            label_of(row_labels(result, row), 0));
    }
    if (!roles.optimized.empty()) {
        const Column* feasible = row.find("feasible");
        text += feasible != nullptr && feasible->numbers.front() == 0
                    ? "No policy was found that meets the constraints; the nearest has "
                    : "The best policy found has ";
        text += policy_of(result, row, 0) + ". ";
    }
    const std::string compared = comparison(result);
    const std::vector<std::string> prices = price_sentences(result);
    return text + (compared.empty() ? outcome(result) : compared) + basis_of(result) +
           (prices.empty() ? "" : ' ' + join(prices, " "));
}

std::string several_rows_answer(const Result& result) {
    const Table& table = result.tables.front();
    const Roles& roles = result.roles;
    const Columns keys = keys_of(result, table);
    const Rows rows = all_rows(table);
    std::string text;
    if (!roles.optimized.empty() && rows.size() <= 3 && result.failed_rows == 0) {
        const Column* feasible = table.find("feasible");
        for (const std::size_t row : rows) {
            text += fmt::format("For {}, {} {}. ", label_of(keys, row),
                                feasible != nullptr && feasible->numbers[row] == 0
                                    ? "no policy found meets the constraints; the nearest has"
                                    : "the best policy found has",
                                policy_of(result, table, row));
        }
    }
    if (const Rows best = best_rows(result); text.empty() && !best.empty() && best.size() <= 4) {
        std::vector<std::string> parts;
        for (const std::size_t row : best) {
            parts.push_back(bare(*table.find(roles.objectives.front()), row) + " at " +
                            label_of(row_labels(result, table), row));
        }
        return "The lowest objective is " + join(parts, "; ") + '.';
    }
    for (const auto* names : {&roles.metrics, &roles.objectives}) {
        for (const Column* column : subjects_named(table, *names)) {
            if (varies(*column, rows)) {
                return text + fmt::format("Over {}{}, {}.",
                                          table.rows() < result.rows ? "a sample of the " : "",
                                          count_of(result.rows, "row"),
                                          range_of(*column, rows, keys));
            }
        }
    }
    return text + "All " + count_of(result.rows, "row") + " give the same metrics.";
}

std::string estimate_answer(const Result& result) {
    const Table& table = result.tables.front();
    Columns mains = main_columns(table);
    for (const Column& other : table.columns) {
        if (!other.is_text() && &other != time_column(table) &&
            std::ranges::count(result.roles.labels, other.name) == 0 &&
            (table.rows() == 1 || varies(other, all_rows(table)))) {
            mains.push_back(&other); // In case the model marks none as its main result.
        }
    }
    if (mains.empty()) {
        return "The results have " + count_of(result.rows, "row") + '.';
    }
    const Column& column = *mains.front();
    const Columns keys = keys_of(result, table);
    const bool over_time = is_over_time(table, keys);
    Rows rows;
    for (Group& group : group_by(keys, all_rows(table))) {
        std::erase_if(group.rows, [&](std::size_t row) { return column.is_empty(row); });
        rows.insert(rows.end(),
                    group.rows.end() -
                        (over_time && !group.rows.empty() ? 1 : std::ssize(group.rows)),
                    group.rows.end());
    }
    if (rows.empty()) {
        return "No row has an estimate of " + named(column) + ": the table gives the reasons.";
    }
    if (rows.size() > 1) {
        std::string text =
            fmt::format("{} {}, {}", over_time ? "At the latest estimates for" : "Over",
                        count_of(rows.size(),
                                 keys.size() == 1 && keys[0]->name == "region" ? "region" : "case"),
                        range_of(column, rows, keys));
        if (!std::isnan(column.reference)) {
            const auto is_above = [&](std::size_t row) {
                return column.numbers[row] > column.reference;
            };
            const auto above = std::ranges::count_if(rows, is_above);
            text += fmt::format("; it is above {} in {} of them", chart::readable(column.reference),
                                above == 0                  ? "none"
                                : above == std::ssize(rows) ? "all"
                                                            : std::to_string(above));
        }
        return text + '.';
    }
    const std::size_t row = rows.front();
    const std::string region =
        label_of(columns_named(table, std::vector<std::string>{"region"}), row);
    std::string text =
        title_of(column) + (region.empty() ? "" : " in " + region) + ": " + amount(column, row, 4);
    if (const std::string interval = interval_of(table, column, row); !interval.empty()) {
        text += " (" + interval + ')';
    }
    if (over_time) {
        const Column& time = *time_column(table);
        text += (time.type == ColumnType::date ? " on " : " on day ") + readable_cell(time, row) +
                ", the latest day with an estimate";
    }
    return text + '.';
}

/// The members of each front that an analysis found, where they are few and have names.
std::string selections(const Result& result) {
    constexpr std::size_t most_named = 10;
    std::string text;
    for (const Table& table : result.tables) {
        if (table.rows() == 0 || table.rows() > most_named ||
            selected_from(result, table) == nullptr) {
            continue;
        }
        const Columns keys = keys_of(result, table);
        if (keys.size() == 1 && keys.front()->is_text()) {
            text += " In " + in_quotes(table.name) + ": " + in_words(keys.front()->texts) + '.';
        }
    }
    return text;
}

/// The interval of a value of the best row: that of its fit, or else that over the draws.
std::string best_interval(const Result& result, const Column& column) {
    const Table* fit = result.find("fit_values");
    const Columns parts =
        fit == nullptr ? Columns{}
                       : columns_named(*fit, std::vector<std::string>{
                                                 "path", "value", "value_lower", "value_upper"});
    for (std::size_t row = 0; parts.size() == 4 && parts[0]->is_text() && row < fit->rows();
         ++row) {
        if (parts[0]->texts[row] == column.name && !parts[2]->is_empty(row) &&
            readable_cell(*parts[1], row, 9) == readable_cell(column, 0, 9)) {
            return (is_bayesian(result) ? "95% credible: " : "95% interval: ") +
                   spoken(column, parts[2]->numbers.at(row), 4) + " to " +
                   spoken(column, parts[3]->numbers.at(row), 4);
        }
    }
    const std::string band = interval_of(result.best.row, column, 0);
    if (result.is_stochastic && band == spoken(column, 0, 4) + " to " + spoken(column, 1, 4)) {
        return {}; // That of a chance says nothing.
    }
    return band.empty() ? band
                        : (result.is_stochastic ? "Over replicates: " : "Over the draws: ") + band;
}

Fact headline(const Result& result, const Column& column, double before) {
    const bool is_number = column.type == ColumnType::number;
    // What an optimiser has driven to zero is left as a rounding error.
    const bool vanishes =
        column.numbers[0] != 0 && std::abs(column.numbers[0]) < 1e-12 * std::abs(before);
    std::string remark = unit_of(column) + date_of(result.best.row, column, 0);
    if (const std::string interval = best_interval(result, column); !interval.empty()) {
        remark += '\n' + interval;
    }
    if (const Column* const error = result.best.row.find(column.name + "_se");
        error != nullptr && is_error_of_mean(*error) && error->numbers[0] > 0) {
        remark += "\nMonte Carlo error: " + spoken(column, error->numbers[0], 2);
    }
    if (is_number && !std::isnan(before) && before != column.numbers[0]) {
        remark += "\nNo policy: " + spoken(column, before, 4);
    }
    return {title_of(column), vanishes ? "≈ 0" : bare(column, 0, 4), std::string(trim(remark))};
}

/// The first sentence of the note that the outcomes split, if there is one.
std::string split_caveat(const Result& result) {
    for (const Note& note : result.notes) {
        if (note.text.starts_with(split_notice)) {
            return ' ' + note.text.substr(0, note.text.find(". ") + 1);
        }
    }
    return {};
}

bool has_one_answer(const Result& result) {
    return !is_front(result) && result.best.row.rows() == 1 &&
           (result.rows == 1 || has_best_row(result));
}

} // namespace

std::string answer(const Result& result) {
    if (result.failed_rows == result.rows) {
        return result.rows == 0 ? "The study has no rows."
                                : "No row has a result: " + result.first_error;
    }
    // Where strategies were compared, the range of some metric over them is beside the point.
    const std::string advised = advice(result);
    if (!advised.empty() && result.roles.optimized.empty()) {
        return fit_caveat(result) + advised;
    }
    return fit_caveat(result) + advised + (advised.empty() ? "" : " ") +
           (!is_dynamic(result)      ? estimate_answer(result)
            : is_front(result)       ? front_answer(result)
            : has_one_answer(result) ? one_row_answer(result)
                                     : several_rows_answer(result)) +
           selections(result) + split_caveat(result);
}

std::vector<Fact> headlines(const Result& result) {
    constexpr std::size_t most = 15;
    std::vector<Fact> facts;
    if (!has_one_answer(result)) {
        return facts;
    }
    const Roles& roles = result.roles;
    const std::vector<std::string> calibrated = leading_fitted(result);
    const std::vector<std::string> optimized = single_values(result, result.best.row);
    for (const auto* names : {&calibrated, &optimized, &roles.objectives, &roles.metrics}) {
        const bool is_outcome = names == &roles.objectives || names == &roles.metrics;
        for (const Column* column : subjects_named(result.best.row, *names)) {
            if (!column->is_empty(0) && facts.size() < most) {
                facts.push_back(headline(result, *column,
                                         is_outcome ? without_policy(result, *column) : missing));
            }
        }
    }
    return facts;
}

} // namespace cordon::report
