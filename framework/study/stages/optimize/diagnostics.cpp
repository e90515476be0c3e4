#include "study/stages/optimize/diagnostics.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

double truth(bool value) { return value ? 1 : 0; }

Column flag(std::string name, std::string title) {
    return {.name = std::move(name), .type = ColumnType::boolean, .title = std::move(title)};
}

Table empty_trust_table() {
    return {"optimum",
            {{.name = "path", .type = ColumnType::text},
             {.name = "value"},
             {.name = "min"},
             {.name = "max"},
             flag("on_bound", "On its bound"),
             flag("pinned_down", "Pinned down by the objective"),
             {.name = "as_good_from", .title = "Lowest value that did as well"},
             {.name = "as_good_to", .title = "Highest value that did as well"}}};
}

std::string describe_tie(const Simulation& simulation, std::size_t input, double best,
                         const search::Trust::Value& value, bool only_row) {
    const auto shown = [&](double number) { return simulation.describe(input, number, 4); };
    const std::string others =
        only_row ? fmt::format(": {} is one of many best values. Anything from {} to {} does as "
                               "well, if the other values adjust to it.",
                               shown(best), shown(value.from), shown(value.to))
                 : " in some rows: each shows one of many best values, and optimum.csv has the "
                   "range that does as well.";
    return "The objective does not pin down " + simulation.inputs()[input].name + others +
           " To choose among them, narrow its min and max under \"optimize\", or add a cost for it "
           "to the objective.";
}

} // namespace

std::vector<Heading> trust_headings() {
    constexpr auto part = Heading::Part::diagnostic;
    return {{part,
             {.name = "worst_nearby",
              .title = "Worst objective when each value moves by 0.5% of its range"}},
            {part, flag("fragile", "A small error in the values costs much")},
            {part, flag("on_bound", "A value is on its bound")},
            {part, flag("pinned_down", "The objective pins every value down")},
            {part, flag("converged", "The search had stopped gaining")}};
}

std::vector<double> trust_values(const search::Trust& trust) {
    return {trust.worst, truth(trust.fragile),
            truth(std::ranges::any_of(trust.values, &search::Trust::Value::on_bound)),
            truth(std::ranges::none_of(trust.values, &search::Trust::Value::loose)),
            truth(trust.converged)};
}

Outline trust_outline(const OptimizeTask& task) {
    const Table table = empty_trust_table();
    return {table.name, task.bounds.inputs.size(), table.columns.size()};
}

Table trust_table(const OptimizeTask& task, const search::Point& optimum,
                  const search::Trust& trust) {
    Table table = empty_trust_table();
    for (std::size_t k = 0; k < optimum.size(); ++k) {
        const search::Trust::Value& value = trust.values[k];
        const search::Range& range = task.bounds.ranges[k];
        table.columns.front().texts.push_back(task.simulation.inputs()[task.bounds.inputs[k]].name);
        std::size_t column = 1;
        for (const double cell :
             {optimum[k], range.min, range.max, truth(value.on_bound), truth(!value.loose),
              value.loose ? value.from : missing, value.loose ? value.to : missing}) {
            table.columns[column++].numbers.push_back(cell);
        }
    }
    return table;
}

void warn_of_trust(const OptimizeTask& task, const search::Point& optimum,
                   const search::Trust& trust, bool only_row, Notes& notes) {
    if (!trust.converged) {
        notes.warn(fmt::format("A search had not converged within its {} evaluations, so better "
                               "values are likely (see converged). Raise optimize.evaluations.",
                               with_commas(task.evaluations)));
    }
    if (trust.fragile) {
        notes.warn("An optimum is fragile: moving its values by 0.5% of their ranges can lose much "
                   "of what it gains (see fragile and worst_nearby). To find a policy with room "
                   "for error, optimise with the uncertain values drawn under \"uncertainty\".");
    }
    for (std::size_t k = 0; k < optimum.size(); ++k) {
        const Input& input = task.simulation.inputs()[task.bounds.inputs[k]];
        const search::Range& range = task.bounds.ranges[k];
        if (trust.values[k].loose && !std::isnan(trust.values[k].from)) {
            notes.warn(describe_tie(task.simulation, task.bounds.inputs[k], optimum[k],
                                    trust.values[k], only_row));
        } else if (trust.values[k].on_bound) {
            const bool upper = range.share_of(optimum[k]) > 0.5;
            const double bound = upper ? range.max : range.min;
            const std::string text = fmt::format(
                "An optimum has {} on its {} bound, {}.", input.name, upper ? "upper" : "lower",
                task.simulation.describe(task.bounds.inputs[k], bound));
            // A measure may be dated before day 0, but acts no earlier.
            if (bound == (upper ? input.range.maximum : input.range.minimum) ||
                (!upper && input.is_day() && bound == 0)) {
                notes.note(text + " It can go no further.");
            } else {
                notes.warn(text + " A wider range may do better.");
            }
        }
    }
}

} // namespace cordon
