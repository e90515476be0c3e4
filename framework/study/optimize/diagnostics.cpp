#include "study/optimize/diagnostics.hpp"

#include "core/scalar.hpp"

#include <fmt/core.h>

namespace cordon {
namespace {

double truth(bool value) { return value ? 1 : 0; }

Column flag(std::string name, std::string title) {
    return {.name = std::move(name), .type = ColumnType::boolean, .title = std::move(title)};
}

} // namespace

std::vector<Heading> trust_headings() {
    constexpr auto part = Heading::Part::diagnostic;
    return {{part,
             {.name = "worst_nearby",
              .title = "Worst objective when each value moves by 0.5% of its range"}},
            {part, flag("fragile", "A small error in the values costs much")},
            {part, flag("on_bound", "A value is on its bound")},
            {part, flag("pinned_down", "The objective pins every value down")}};
}

std::vector<double> trust_values(const search::Trust& trust) {
    return {trust.worst, truth(trust.fragile),
            truth(std::ranges::any_of(trust.values, &search::Trust::Value::on_bound)),
            truth(std::ranges::none_of(trust.values, &search::Trust::Value::loose))};
}

Table trust_table(const OptimizeTask& task, const search::Point& optimum,
                  const search::Trust& trust) {
    Table table{"optimum",
                {{.name = "path", .type = ColumnType::text},
                 {.name = "value"},
                 {.name = "min"},
                 {.name = "max"},
                 flag("on_bound", "On its bound"),
                 flag("pinned_down", "Pinned down by the objective"),
                 {.name = "as_good_from", .title = "Lowest value that did as well"},
                 {.name = "as_good_to", .title = "Highest value that did as well"}}};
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
                   const search::Trust& trust, Notes& notes) {
    if (trust.fragile) {
        notes.warn("An optimum is fragile: moving its values by 0.5% of their ranges can lose much "
                   "of what it gains (see fragile and worst_nearby). To find a policy with room "
                   "for error, optimise with the uncertain values drawn under \"uncertainty\".");
    }
    for (std::size_t k = 0; k < optimum.size(); ++k) {
        const Input& input = task.simulation.inputs()[task.bounds.inputs[k]];
        const search::Range& range = task.bounds.ranges[k];
        if (trust.values[k].loose) {
            notes.warn(fmt::format(
                "The objective does not pin down {}: other values do as well (see optimum.csv). "
                "Choose among them on other grounds, or give it a cost.",
                input.name));
        } else if (trust.values[k].on_bound) {
            const bool upper = range.share_of(optimum[k]) > 0.5;
            const double bound = upper ? range.max : range.min;
            const std::string text =
                fmt::format("An optimum has {} on its {} bound, {}.", input.name,
                            upper ? "upper" : "lower", format_number(bound));
            if (bound == (upper ? input.range.maximum : input.range.minimum)) {
                notes.note(text + " It can go no further.");
            } else {
                notes.warn(text + " A wider range may do better.");
            }
        }
    }
}

} // namespace cordon
