#include "study/stages/plan.hpp"

#include "core/text.hpp"
#include "study/stages/baseline_runs.hpp"
#include "study/stages/by_group.hpp"
#include "study/stages/calibrate/fit.hpp"
#include "study/stages/calibrate/targets.hpp"
#include "study/stages/integral_checks.hpp"
#include "study/stages/optimize/constraints.hpp"
#include "study/stages/optimize/optimize.hpp"
#include "study/stages/stars.hpp"
#include "study/stages/uncertainty/draw_table.hpp"
#include "study/stages/uncertainty/uncertainty.hpp"

#include <map>

namespace cordon {

Plan::Plan(Context& context, Variant written, const std::vector<Assignment>& varied, FitCache& fits)
    : scenario_(std::move(written)) {
    if (scenario_.uncertainty && scenario_.uncertainty->starts_filtered &&
        !scenario_.solver.is_stochastic()) {
        throw InputError(scenario_.uncertainty->where,
                         "only a stochastic run can start from filtered states",
                         "Add \"solver: {method: binomial}\", or remove \"start\".");
    }
    if (scenario_.uncertainty && !scenario_.uncertainty->draws_values() &&
        !scenario_.solver.is_stochastic()) {
        idle_uncertainty_ = scenario_.uncertainty->where;
        scenario_.uncertainty.reset();
    }
    if (scenario_.uncertainty && scenario_.uncertainty->table) {
        read_draw_table(context, *scenario_.uncertainty, scenario_.solver.is_stochastic());
    }
    expand_stars(context, scenario_, varied);
    if (scenario_.optimize) {
        choose_method(scenario_);
    }
    const Variant& scenario = scenario_;
    Needs needs = varied_paths(scenario, varied);
    staged_.assign(needs.varied.begin(), needs.varied.end() - std::ssize(varied));
    first_drawn_ = (scenario.calibrate ? scenario.calibrate->vary.size() : 0) +
                   (scenario.optimize ? scenario.optimize->vary.size() : 0);
    PeakStretches stretches;
    if (scenario.optimize) {
        declare_constraints(scenario, needs);
        stretches = declare_stretches(context, scenario, needs);
    }
    for (const Assignment& path : staged_) {
        if (scenario.policies.empty() && path.path.starts_with("policy.")) {
            throw InputError(
                path.where, in_quotes(path.path) + " cannot vary in a row that has no policy",
                "Vary one of the scenario's \"parameters\" in its place, and write that "
                "parameter's name as the policy's setting.");
        }
    }
    simulation_ = std::make_unique<Simulation>(context, scenario, needs);

    const StageSetup setup{context, scenario, *simulation_};
    stage_ = simulate(*simulation_);
    if (scenario.uncertainty) {
        stage_ = add_uncertainty(setup, std::move(stage_));
    }
    if (scenario.optimize) {
        stage_ = add_optimize(setup, stretches, needs, std::move(stage_));
    }
    if (scenario.calibrate) {
        const std::size_t horizon = simulation_->inputs().size() - 1;
        const bool horizon_varies =
            (!varied.empty() && !simulation_->inputs()[horizon].formula.empty()) ||
            std::ranges::any_of(needs.varied, [&](const Assignment& path) {
                return simulation_->find_input(path.path) == horizon;
            });
        stage_ = scenario.calibrate->fit.empty()
                     ? add_targets(setup, std::move(stage_))
                     : add_fit(setup, fits, horizon_varies, std::move(stage_));
    }
    stage_ = add_group_tables(*simulation_, std::move(stage_));
    simulation_->note_unread();
    check_integrals(*simulation_, scenario, context.notes);
    note_idle_no_policy(simulation_->blueprint(), context.notes);

    std::map<std::size_t, const Assignment*> owners;
    for (const Assignment& path : staged_) {
        const auto [owner, first] =
            owners.try_emplace(simulation_->input(path.path, path.where), &path);
        if (owner->first == simulation_->replicate_input()) {
            throw InputError(path.where, "the replicate cannot be fitted, searched or drawn",
                             "Each of uncertainty.samples is a replicate. To run one of them "
                             "alone, set uncertainty.replicate.");
        }
        if (!first) {
            throw InputError(path.where,
                             in_quotes(path.path) + " is already varied at " +
                                 owner->second->where.describe(),
                             "Let only one of calibrate, optimize and uncertainty set it.");
        }
    }
}

} // namespace cordon
