#include "study/stages/uncertainty/draws.hpp"

#include "search/sobol.hpp"
#include "study/inputs/cell_limit.hpp"

#include <fmt/format.h>

namespace cordon {

void declare_draws(const Uncertainty& uncertainty, Needs& needs) {
    for (const Distribution& law : uncertainty.drawn) {
        needs.varied.push_back(
            {law.path(), Node::scalar(fmt::format("{}", law.at(0.5)), law.where()), law.where()});
    }
}

void Draws::append_to(std::vector<double>& points, std::span<const double> point,
                      std::size_t draw) const {
    const std::size_t first = points.size();
    points.insert(points.end(), point.begin(), point.end());
    for (std::size_t k = 0; k < inputs.size(); ++k) {
        points[first + inputs[k]] = values[draw][k];
    }
}

Draws Draws::carried_over(const Simulation& from, const Simulation& to) const {
    Draws carried;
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
    check_cells(
        cells_in(samples, laws_.size() + uncertainty.fitted + setup.simulation.outputs().size()),
        uncertainty.where, "the samples' values and metrics are", "Take fewer samples.");
    for (Distribution& law : laws_) {
        own_.inputs.push_back(setup.simulation.input(law.path(), law.where()));
        law.confine(setup.simulation.inputs()[own_.inputs.back()], setup.scenario.start_date,
                    setup.context.notes);
    }
    // One sequence serves both kinds: the same columns of two sequences would be correlated.
    fitted_levels_ = search::Points(uncertainty.fitted);
    const search::Points levels = search::sobol_points(laws_.size() + fitted_levels_.dimensions(),
                                                       samples, setup.scenario.seed);
    for (std::size_t i = 0; i < samples; ++i) {
        fitted_levels_.push_back(levels[i].subspan(laws_.size()));
    }
    own_ = at(levels);
}

Draws Sampler::at(const search::Points& levels) const {
    Draws draws{own_.inputs, search::Points(laws_.size(), levels.size())};
    for (std::size_t i = 0; i < levels.size(); ++i) {
        for (std::size_t k = 0; k < laws_.size(); ++k) {
            draws.values[i][k] = laws_[k].at(levels[i][k]);
        }
    }
    return draws;
}

Draws Sampler::with(const FittedLaw& fitted) const {
    Draws draws{fitted.inputs, search::Points(fitted.inputs.size() + laws_.size())};
    draws.inputs.insert(draws.inputs.end(), own_.inputs.begin(), own_.inputs.end());
    for (std::size_t i = 0; i < fitted_levels_.size(); ++i) {
        search::Point values = fitted.law.at(fitted_levels_[i]);
        values.insert(values.end(), own_.values[i].begin(), own_.values[i].end());
        draws.values.push_back(values);
    }
    return draws;
}

} // namespace cordon
