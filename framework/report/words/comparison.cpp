#include "report/words/comparison.hpp"

#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace cordon::report {
namespace {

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

} // namespace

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
            std::abs(after - before) < dust_level(result, *metric) ||
            relative.contains(metric->name) || is_within_noise(result, *metric, after - before)) {
            continue;
        }
        const std::string change =
            fmt::format("{} from {} to {}", named(*metric), number_of(result, *metric, before),
                        amount(result, *metric, 0));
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

} // namespace cordon::report
