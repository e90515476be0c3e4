#include "study/stages/optimize/diagnostics.hpp"

#include "study/result.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

double truth(bool value) { return value ? 1 : 0; }

Column flag(std::string name, std::string title) {
    return {.name = std::move(name), .type = ColumnType::boolean, .title = std::move(title)};
}

Table empty_trust_table() {
    return {optimum_name,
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

/// Whether the value itself, and not just its range, ends at this bound. A measure may be dated
/// before day 0, but acts no earlier.
bool is_end_of_input(const Input& input, double bound, bool upper) {
    return bound == (upper ? input.range.maximum : input.range.minimum) ||
           (!upper && input.is_day() && bound == 0);
}

void warn_of_value(const OptimizeTask& task, std::size_t k, double best,
                   const search::Trust::Value& value, bool only_row, Notes& notes) {
    const Input& input = task.simulation.inputs()[task.bounds.inputs[k]];
    const search::Range& range = task.bounds.ranges[k];
    if (value.loose && !std::isnan(value.from)) {
        notes.warn(describe_tie(task.simulation, task.bounds.inputs[k], best, value, only_row));
    } else if (value.on_bound) {
        const bool upper = range.share_of(best) > 0.5;
        const double bound = upper ? range.max : range.min;
        const std::string text = fmt::format(
            "An optimum has {} on its {} bound, {}.", input.name, upper ? "upper" : "lower",
            task.simulation.describe(task.bounds.inputs[k], bound));
        if (is_end_of_input(input, bound, upper)) {
            notes.note(text + " It can go no further.");
        } else {
            notes.warn(text + " A wider range may do better.");
        }
    }
}

/// Of many values, most rest on a bound and some hardly matter. That is the shape of the answer, so
/// it is noted once for them all.
void note_family(const OptimizeTask& task, const std::string& family,
                 std::span<const std::size_t> items, std::span<const double> best,
                 const search::Trust& trust, Notes& notes) {
    bool loose = false;
    bool held_back = false;
    for (const std::size_t k : items) {
        const search::Range& range = task.bounds.ranges[k];
        const bool upper = range.share_of(best[k]) > 0.5;
        loose = loose || trust.values[k].loose;
        held_back = held_back || (trust.values[k].on_bound && !trust.values[k].loose &&
                                  !is_end_of_input(task.simulation.inputs()[task.bounds.inputs[k]],
                                                   upper ? range.max : range.min, upper));
    }
    if (loose) {
        notes.note("Some values of " + family +
                   " can move at next to no cost. optimum.csv says which, and how far.");
    }
    if (held_back) {
        notes.note("Some values of " + family +
                   " rest on their min or max, and a wider range may do better.");
    }
}

void warn_if_unconverged(const OptimizeTask& task, const Choice& choice, Notes& notes) {
    if (choice.at_corner) {
        notes.warn("The gradient method stopped at a corner of the objective or of a constraint, "
                   "so somewhat better values may exist (see converged). Quantiles, peaks under "
                   "uncertainty, abs, min and max make corners. Try more optimize.starts, or fewer "
                   "values.");
    } else if (choice.trust && !choice.trust->converged) {
        const bool may_descend = task.method != Optimization::Method::gradient &&
                                 task.bounds.inputs.size() > most_ranked_values &&
                                 !task.simulation.blueprint().solver.is_stochastic();
        notes.warn(fmt::format("A search had not converged within its {} evaluations, so better "
                               "values are likely (see converged). Raise optimize.evaluations{}.",
                               with_commas(choice.evaluations),
                               may_descend ? ", or if the objective is smooth, write \"method: "
                                             "gradient\""
                                           : ""));
    }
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
    return {table.name, task.bounds.inputs.size(),
            table.columns.size() + (task.levels.levels.empty() ? 0 : 1)};
}

Table trust_table(const OptimizeTask& task, const Choice& choice, const search::Trust& trust,
                  std::span<const double> point) {
    const std::span<const double> optimum = choice.candidates[0];
    Table table = empty_trust_table();
    for (std::size_t k = 0; k < optimum.size(); ++k) {
        const search::Trust::Value& value = trust.values[k];
        const search::Range& range = task.bounds.ranges[k];
        table.columns.front().texts.push_back(task.simulation.inputs()[task.bounds.inputs[k]].name);
        std::size_t column = 1;
        for (const double cell :
             {optimum[k], range.min, range.max, truth(value.on_bound),
              value.is_undecided ? missing : truth(!value.loose),
              value.loose ? value.from : missing, value.loose ? value.to : missing}) {
            table.columns[column++].numbers.push_back(cell);
        }
    }
    if (!task.levels.levels.empty()) {
        Column& column = table.add({.name = task.simulation.calendar().unit_name(),
                                    .numbers = std::vector(optimum.size(), missing),
                                    .title = "When the level takes effect"});
        const std::vector<double> days =
            task.levels.days(task.bounds.points_from(point, choice.candidates));
        for (std::size_t i = 0; i < days.size(); ++i) {
            column.numbers[task.levels.levels[i]] = days[i];
        }
    }
    return table;
}

void warn_of_trust(const OptimizeTask& task, const Choice& choice, const search::Trust& trust,
                   bool only_row, Notes& notes) {
    warn_if_unconverged(task, choice, notes);
    if (trust.fragile) {
        notes.warn("An optimum is fragile: moving its values by 0.5% of their ranges can lose much "
                   "of what it gains (see fragile and worst_nearby). To find a policy with room "
                   "for error, optimise with the uncertain values drawn under \"uncertainty\".");
    }
    std::map<std::string, std::vector<std::size_t>> families;
    for (std::size_t k = 0; k < task.families.size(); ++k) {
        families[task.families[k]].push_back(k);
    }
    for (const auto& [family, items] : families) {
        if (!family.empty() && items.size() > most_listed_values) {
            note_family(task, family, items, choice.candidates[0], trust, notes);
            continue;
        }
        for (const std::size_t k : items) {
            warn_of_value(task, k, choice.candidates[0][k], trust.values[k], only_row, notes);
        }
    }
}

} // namespace cordon
