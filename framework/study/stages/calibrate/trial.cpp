#include "study/stages/calibrate/trial.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

Variant overridden(const StageSetup& setup, std::span<const Assignment> with) {
    std::vector<Assignment> changes = setup.simulation.resolved();
    changes.insert(changes.end(), with.begin(), with.end());
    Variant scenario = setup.scenario.with(changes);
    // Values pass between the two simulations as days, which must be the same dates in both.
    if (!std::isnan(setup.scenario.start_date) &&
        scenario.start_date != setup.scenario.start_date) {
        throw InputError(scenario.place_of({"start_date"}),
                         "a calibration cannot have a start date of its own",
                         "Change the scenario's \"start_date\" instead.");
    }
    return scenario;
}

Needs needs_of(const StageSetup& setup, std::vector<Expression> metrics) {
    Needs needs{{}, std::move(metrics), true};
    declare_bounds(setup.scenario.calibrate->vary, needs);
    return needs;
}

} // namespace

std::vector<Assignment> ending_after(const Calibration& calibration, double time) {
    std::vector<Assignment> with = calibration.with;
    const Location& where = calibration.fit_where;
    // A daily model needs the day after too.
    with.push_back({"horizon", Node::scalar(to_text(std::floor(time) + 1), where), where});
    return with;
}

TrialSimulation::TrialSimulation(const StageSetup& setup, std::span<const Assignment> with,
                                 std::vector<Expression> metrics)
    : main_(setup.simulation), scenario_(overridden(setup, with)),
      simulation_(setup.context, scenario_, needs_of(setup, std::move(metrics))),
      bounds_(setup.scenario.calibrate->vary, simulation_) {
    main_.share_reads(simulation_);
    for (const Assignment& assignment : with) {
        const std::string above = lower(assignment.path) + '.';
        for (std::size_t input = 0; input < simulation_.inputs().size(); ++input) {
            const std::string& path = simulation_.inputs()[input].name;
            if (simulation_.find_input(assignment.path) != input &&
                !lower(path).starts_with(above)) {
                continue;
            }
            if (simulation_.find_input(assignment.path) == input &&
                std::ranges::count(bounds_.inputs, input) > 0) {
                throw InputError(assignment.where,
                                 in_quotes(path) + " is both varied and overridden",
                                 "Remove it from \"with\".");
            }
            overridden_.push_back(input);
        }
    }
}

Outcomes TrialSimulation::run(std::span<const double> base, const search::Points& candidates,
                              double max_steps) const {
    const std::size_t batch_size = simulation_.batch_size();
    if (candidates.size() <= batch_size) {
        return simulation_.run(bounds_.points_from(base, candidates), max_steps);
    }
    Outcomes all{simulation_.outputs().size()};
    for (std::size_t first = 0; first < candidates.size(); first += batch_size) {
        all.append(run(base,
                       candidates.part(first, std::min(batch_size, candidates.size() - first)),
                       max_steps),
                   first);
    }
    return all;
}

std::vector<double> TrialSimulation::point_for(std::span<const double> row_point) const {
    std::vector<double> point = simulation_.point_like(main_, row_point);
    for (const std::size_t input : overridden_) {
        point[input] = simulation_.point()[input];
    }
    return point;
}

} // namespace cordon
