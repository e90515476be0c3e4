#include "study/stages/uncertainty/draws.hpp"

#include "core/text.hpp"
#include "search/sobol.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/uncertainty/draw_table.hpp"
#include "table/rows.hpp"

#include <fmt/format.h>

#include <numeric>

namespace cordon {
namespace {

/// For each of `levels`, one of so many rows. The rows are evenly spaced, since neighbours in a
/// chain are alike. They come in the order of the levels in `column`, so that the first few are
/// spread evenly too, and none is tied to the values that other columns give.
std::vector<std::size_t> spaced_rows(const search::Points& levels, std::size_t column,
                                     std::size_t rows) {
    std::vector<std::size_t> order(levels.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return levels[i][column]; });
    std::vector<std::size_t> chosen(levels.size());
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
        chosen[order[rank]] = (2 * rank + 1) * rows / (2 * order.size());
    }
    return chosen;
}

/// `draws`, with `inputs` put before its own. `values_of(i)` gives their values in draw i.
template <class ValuesOf>
Draws joined(std::vector<std::size_t> inputs, const ValuesOf& values_of, const Draws& draws) {
    inputs.insert(inputs.end(), draws.inputs.begin(), draws.inputs.end());
    Draws both{inputs, search::Points(inputs.size()), draws.following};
    for (std::size_t i = 0; i < draws.values.size(); ++i) {
        search::Point values = values_of(i);
        values.insert(values.end(), draws.values[i].begin(), draws.values[i].end());
        both.values.push_back(values);
    }
    return both;
}

} // namespace

void declare_draws(const Uncertainty& uncertainty, Needs& needs) {
    for (const Distribution& law : uncertainty.drawn) {
        const double value = law.typical();
        needs.varied.push_back(
            {law.path(),
             std::isnan(value) ? Node{} : Node::scalar(fmt::format("{}", value), law.where()),
             law.where()});
    }
    if (uncertainty.table && uncertainty.table->columns) {
        const Location& where = uncertainty.table->source.node.where;
        for (const Column& column : uncertainty.table->columns->columns) {
            needs.varied.push_back({column.name, Node::scalar(cell_text(column, 0), where), where});
        }
    }
}

Draws::Runs Draws::runs(std::span<const double> points, std::size_t width, std::size_t first,
                        std::size_t count) const {
    std::vector<std::size_t> plain(inputs.size());
    std::iota(plain.begin(), plain.end(), std::size_t{0});
    std::erase_if(plain, [&](std::size_t k) {
        return std::ranges::count(following, inputs[k], &FollowingLaw::input) > 0;
    });
    Runs made;
    made.points.reserve(count * width);
    for (std::size_t run = 0; run < count; ++run) {
        const auto point = points.subspan((first + run) / values.size() * width, width);
        const std::span<const double> draw = values[(first + run) % values.size()];
        made.points.insert(made.points.end(), point.begin(), point.end());
        for (const std::size_t k : plain) {
            made.points[run * width + inputs[k]] = draw[k];
        }
        if (replicate_input) {
            made.points[run * width + *replicate_input] =
                first_number + static_cast<double>((first + run) % values.size());
        }
    }
    for (const auto& [input, law, formulas] : following) {
        const auto column =
            static_cast<std::size_t>(std::ranges::find(inputs, input) - inputs.begin());
        const std::vector<double> numbers = formulas(made.points);
        double most_outside = 0;
        for (std::size_t run = 0; run < count; ++run) {
            Distribution::Drawn drawn =
                law.at(values[(first + run) % values.size()][column],
                       std::span(numbers).subspan(run * formulas.size(), formulas.size()));
            made.points[run * width + input] = drawn.value;
            most_outside = std::max(most_outside, drawn.outside);
            if (!drawn.fault.empty()) {
                made.faults.emplace(run, std::move(drawn.fault));
            }
        }
        if (most_outside > 0.01) {
            made.warnings.insert(fmt::format(
                "In some runs over 1% of the law of {} lies outside its range. The draws come from "
                "the rest of it, which moves their mean.",
                law.path()));
        }
    }
    return made;
}

Draws Draws::fixed_at(std::span<const double> point) const {
    Draws fixed = *this;
    fixed.following.clear();
    for (std::size_t draw = 0; !following.empty() && draw < values.size(); ++draw) {
        const std::vector<double> drawn = runs(point, point.size(), draw, 1).points;
        std::ranges::transform(inputs, fixed.values[draw].begin(),
                               [&](std::size_t input) { return drawn[input]; });
    }
    return fixed;
}

Draws Draws::carried_over(const Simulation& from, const Simulation& to) const {
    Draws carried;
    carried.origins = origins;
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < inputs.size(); ++k) {
        if (const auto input = to.find_input(from.inputs()[inputs[k]].name)) {
            carried.inputs.push_back(*input);
            columns.push_back(k);
        }
    }
    carried.values = search::Points(columns.size(), values.size());
    for (std::size_t draw = 0; draw < values.size(); ++draw) {
        std::ranges::transform(columns, carried.values[draw].begin(),
                               [&](std::size_t k) { return values[draw][k]; });
    }
    return carried;
}

Sampler::Sampler(const StageSetup& setup) : laws_(setup.scenario.uncertainty->drawn) {
    const Uncertainty& uncertainty = *setup.scenario.uncertainty;
    const std::size_t samples = uncertainty.samples;
    const Draws table =
        uncertainty.table ? draws_in(*uncertainty.table, setup.simulation) : Draws{};
    check_cells(cells_in(samples, laws_.size() + uncertainty.fitted + table.inputs.size() +
                                      setup.simulation.outputs().size()),
                uncertainty.where, "the samples' values and metrics are", "Take fewer samples.");
    for (Distribution& law : laws_) {
        own_.inputs.push_back(setup.simulation.input(law.path(), law.where()));
        law.confine(setup.simulation.inputs()[own_.inputs.back()], setup.scenario.calendar(),
                    setup.context.notes);
    }
    follow(setup);
    // One sequence serves all kinds: the same columns of two sequences would be correlated.
    // A filtered state is drawn even where no value was fitted.
    const std::size_t fitted =
        std::max<std::size_t>(uncertainty.fitted, uncertainty.starts_filtered ? 1 : 0);
    const std::size_t table_column = laws_.size() + fitted;
    const search::Points levels = search::sobol_points(table_column + (uncertainty.table ? 1 : 0),
                                                       samples, setup.scenario.seed);
    fitted_levels_ = search::Points(fitted);
    for (std::size_t i = 0; i < samples; ++i) {
        fitted_levels_.push_back(levels[i].subspan(laws_.size(), fitted));
    }
    own_ = at(levels);
    if (uncertainty.table) {
        const std::vector<std::size_t> rows =
            spaced_rows(levels, table_column, table.values.size());
        own_ =
            joined(table.inputs, [&](std::size_t i) { return table.values.copy(rows[i]); }, own_);
    }
}

/// Compiles the laws that follow other values, and puts each after the drawn values that it reads.
void Sampler::follow(const StageSetup& setup) {
    std::vector<FollowingLaw> waiting;
    for (std::size_t k = 0; k < laws_.size(); ++k) {
        if (const auto& written = laws_[k].following()) {
            waiting.push_back(
                {own_.inputs[k], laws_[k], setup.simulation.formulas(written->numbers())});
        }
    }
    const auto reads = [](const FollowingLaw& law, std::size_t input) {
        return input != law.input && std::ranges::binary_search(law.numbers.reads, input);
    };
    for (const FollowingLaw& law : waiting) {
        if (setup.scenario.uncertainty->sensitivity &&
            std::ranges::any_of(own_.inputs,
                                [&](std::size_t input) { return reads(law, input); })) {
            throw InputError(
                law.law.where(),
                "Sobol' indices need independent inputs, and this law reads another drawn value",
                "Draw a parameter from a fixed law, and write this setting as an expression of "
                "both.");
        }
    }
    while (!waiting.empty()) {
        const auto ready = std::ranges::find_if(waiting, [&](const FollowingLaw& law) {
            return std::ranges::none_of(
                waiting, [&](const FollowingLaw& other) { return reads(law, other.input); });
        });
        if (ready == waiting.end()) {
            throw InputError(waiting.front().law.where(),
                             "the laws under \"draw\" read each other in a circle",
                             "Give one of them plain numbers.");
        }
        own_.following.push_back(std::move(*ready));
        waiting.erase(ready);
    }
}

Draws Sampler::at(const search::Points& levels) const {
    Draws draws{own_.inputs, search::Points(laws_.size(), levels.size()), own_.following};
    for (std::size_t i = 0; i < levels.size(); ++i) {
        for (std::size_t k = 0; k < laws_.size(); ++k) {
            draws.values[i][k] = laws_[k].following() ? levels[i][k] : laws_[k].at(levels[i][k]);
        }
    }
    return draws;
}

Draws Sampler::with(const FittedLaw& fitted) const {
    if (fitted.draws.empty()) {
        return joined(
            fitted.inputs, [&](std::size_t i) { return fitted.law.at(fitted_levels_[i]); }, own_);
    }
    const std::vector<std::size_t> rows = spaced_rows(fitted_levels_, 0, fitted.draws.size());
    Draws draws =
        joined(fitted.inputs, [&](std::size_t i) { return fitted.draws.copy(rows[i]); }, own_);
    if (!fitted.origins.empty()) {
        // A run takes the origin at its replicate's number, modulo their count. Numbers start at 1.
        std::vector<RunOrigin> origins(rows.size());
        for (std::size_t i = 0; i < rows.size(); ++i) {
            origins[(i + 1) % rows.size()] = fitted.origins[rows[i]];
        }
        draws.origins = std::make_shared<const std::vector<RunOrigin>>(std::move(origins));
    }
    return draws;
}

} // namespace cordon
