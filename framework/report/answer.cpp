#include "report/answer.hpp"

#include "core/text.hpp"
#include "report/choice/choice.hpp"
#include "report/decision/advice.hpp"
#include "report/fit/verdict.hpp"
#include "report/policy/value_lists.hpp"
#include "report/words/comparison.hpp"
#include "report/words/estimates.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

/// The first few metrics as they stand.
std::string outcome(const Result& result) {
    std::vector<std::string> parts;
    for (const Column* metric : subjects_named(result.best.row, result.roles.metrics)) {
        if (parts.size() < 3 && !metric->is_empty(0)) {
            parts.push_back(equation(named(*metric), amount(result, *metric, 0)));
        }
    }
    return parts.empty() ? "The run is complete." : "The run gives " + in_words(parts) + '.';
}

std::string front_answer(const Result& result) {
    const Table& table = result.tables.front();
    std::vector<std::string> ranges;
    const Columns goals = columns_named(table, result.roles.objectives);
    for (const Column* goal : goals) {
        const std::vector<double> values = distinct_values(*goal, all_rows(table));
        if (!values.empty()) {
            ranges.push_back(fmt::format(
                "{} from {} to {}", named(*goal), number_of(result, *goal, values.front()),
                with_unit(*goal, number_of(result, *goal, values.back()))));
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
                settings_of(result, row, leading, 0) + ". ";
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
            parts.push_back(bare(result, *table.find(roles.objectives.front()), row) + " at " +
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
                                          range_of(result, *column, rows, keys));
            }
        }
    }
    return text + "All " + count_of(result.rows, "row") + " give the same metrics.";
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

/// The first sentence of the note that the outcomes split, if there is one.
std::string split_caveat(const Result& result) {
    for (const Note& note : result.notes) {
        if (note.text.starts_with(split_notice)) {
            return ' ' + note.text.substr(0, note.text.find(". ") + 1);
        }
    }
    return {};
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

} // namespace cordon::report
