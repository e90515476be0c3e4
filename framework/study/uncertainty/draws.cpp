#include "study/uncertainty/draws.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "search/sobol.hpp"
#include "study/fitted_law.hpp"

#include <fmt/format.h>

#include <functional>

namespace cordon {
namespace {

bool is_fitted(const Node& entry) { return lower(entry.key) == "fitted"; }

} // namespace

std::size_t fitted_count(const Node& scenario, const Node& draw) {
    const Node* flag = draw.find("fitted");
    if (!draw.is_scalar() && (flag == nullptr || !flag->as_boolean())) {
        return 0;
    }
    const Node* calibrate = section(scenario, "calibrate");
    if (calibrate == nullptr || section(*calibrate, "fit") == nullptr) {
        (flag != nullptr ? *flag : draw)
            .refuse(
                "there is no fit to draw from",
                "Add \"fit\" under calibrate. Targets are met exactly, and leave no uncertainty.");
    }
    return calibrate->at("vary", "{model.r0: {min: 1, max: 5}}").as_map().size();
}

void declare_draws(const Node& scenario, const Node& draw, Needs& needs) {
    const bool sound = draw.is_scalar() ? lower(draw.text) == "fitted" : draw.is_map();
    if (!sound ||
        (fitted_count(scenario, draw) == 0 && std::ranges::all_of(draw.items, is_fitted))) {
        draw.refuse(R"("draw" must map paths to their laws, or be "fitted")",
                    "Write it as in: draw: {model.r0: {uniform: [2, 3]}}");
    }
    const auto laws = std::ranges::count_if(draw.items, std::not_fn(is_fitted));
    if (static_cast<std::size_t>(laws) + fitted_count(scenario, draw) > limits::varied.value()) {
        throw over_limit(limits::varied, draw.key_where, "the draws are",
                         "Draw the values that matter most.");
    }
    for (const Node& entry : draw.items) {
        if (!is_fitted(entry)) {
            const double median = DrawnLaw(entry, start_date_of(scenario)).at(0.5);
            needs.varied.push_back(
                {entry.key, Node::scalar(fmt::format("{}", median), entry.where), entry.key_where});
        }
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

Sampler::Sampler(const Site& site, const Node& draw, std::size_t samples) {
    for (const Node& entry : draw.items) {
        if (!is_fitted(entry)) {
            own_.inputs.push_back(site.simulation.input(entry.key, entry.key_where));
            laws_.emplace_back(entry, start_date_of(site.scenario))
                .confine(site.simulation, own_.inputs.back(), site.context.notes);
        }
    }
    // One sequence serves both kinds: the same columns of two sequences would be correlated.
    fitted_levels_ = search::Points(fitted_count(site.scenario, draw));
    const search::Points levels = search::sobol_points(laws_.size() + fitted_levels_.dimensions(),
                                                       samples, seed_of(site.scenario));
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
