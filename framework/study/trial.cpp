#include "study/trial.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

std::vector<Assignment> overrides_of(const Node& calibrate) {
    const Node* const with = section(calibrate, "with");
    return with != nullptr ? read_assignments(*with) : std::vector<Assignment>();
}

Node overridden(const Site& site, const Node& calibrate) {
    Node scenario = site.simulation.resolved(site.scenario);
    for (const Assignment& assignment : overrides_of(calibrate)) {
        assign(scenario, assignment);
        // Values pass between the two simulations as days, which must be the same dates in both.
        const double start_date = site.simulation.start_date();
        if (!std::isnan(start_date) && start_date_of(scenario) != start_date) {
            throw InputError(assignment.where, "a calibration cannot have a start date of its own",
                             "Change the scenario's \"start_date\" instead.");
        }
    }
    check_top_keys(scenario);
    return scenario;
}

Needs needs_of(const Site& site, const Node& calibrate, std::vector<Expression> metrics) {
    Needs needs{{}, std::move(metrics), true};
    declare_bounds(site.scenario, *calibrate.find("vary"), needs);
    return needs;
}

} // namespace

Trial::Trial(const Site& site, const Node& calibrate, std::vector<Expression> metrics)
    : main_(site.simulation), simulation_(site.context, overridden(site, calibrate),
                                          needs_of(site, calibrate, std::move(metrics))),
      bounds_(*calibrate.find("vary"), simulation_) {
    main_.share_reads(simulation_);
    for (const Assignment& assignment : overrides_of(calibrate)) {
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

std::vector<double> Trial::point_for(std::span<const double> row_point) const {
    std::vector<double> point = simulation_.point_like(main_, row_point);
    for (const std::size_t input : overridden_) {
        point[input] = simulation_.point()[input];
    }
    return point;
}

} // namespace cordon
