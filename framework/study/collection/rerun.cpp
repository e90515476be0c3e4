#include "study/collection/rerun.hpp"

#include "study/stages/by_group.hpp"
#include "study/stages/uncertainty/draws.hpp"
#include "study/stages/uncertainty/uncertainty.hpp"
#include "study/sweep/piece_builder.hpp"

#include <memory>
#include <optional>

namespace cordon {
namespace {

/// Null if the scenario is refused.
std::unique_ptr<Simulation> try_to_build(Context& context, const Variant& scenario) {
    try {
        return std::make_unique<Simulation>(context, scenario, Needs{});
    } catch (const InputError&) {
        return nullptr;
    }
}

/// Without the policies, and so without the parameters, metrics and objectives that name them. May
/// be null.
std::unique_ptr<Simulation> build_without_policy(Context& context, Variant scenario) {
    scenario.policies.clear();
    std::erase_if(scenario.parameters.items, [](const Node& parameter) {
        return parameter.text.find("policy.") != std::string::npos ||
               parameter.text.find("policies.") != std::string::npos;
    });
    if (auto simulation = try_to_build(context, scenario)) {
        return simulation;
    }
    const auto metrics = std::exchange(scenario.metrics, std::nullopt);
    const auto objectives = std::exchange(scenario.objectives, {});
    for (const MetricRequest& metric : metrics.value_or(std::vector<MetricRequest>())) {
        Variant attempt = scenario;
        (attempt.metrics ? *attempt.metrics : attempt.metrics.emplace()).push_back(metric);
        if (try_to_build(context, attempt)) {
            scenario = std::move(attempt);
        }
    }
    for (const PluginEntry& objective : objectives) {
        scenario.objectives.push_back(objective);
        if (!try_to_build(context, scenario)) {
            scenario.objectives.pop_back();
        }
    }
    return try_to_build(context, scenario);
}

class Rerun {
public:
    Rerun(Context& context, const Plans& plans, const Pick& pick);

    const Simulation& simulation() const { return row_.plan->simulation(); }

    Example traced();
    Example unmitigated(bool trace);

private:
    const Draws& draws();
    Example run(const Simulation& other, bool trace);

    Context& context_;
    Plans::Batch row_;
    const Variant& scenario_;
    std::vector<double> point_; ///< Where the row's searches ended.
    std::optional<Draws> draws_;
};

Rerun::Rerun(Context& context, const Plans& plans, const Pick& pick)
    : context_(context), row_(plans.batches(pick.grid_row, 1).front()),
      scenario_(row_.plan->scenario()), point_(pick.point) {}

Example Rerun::traced() { return run(simulation(), true); }

Example Rerun::unmitigated(bool trace) {
    if (simulation().blueprint().policies.empty()) {
        return {};
    }
    const auto bare = build_without_policy(context_, scenario_.with(simulation().resolved()));
    if (!bare) {
        if (std::ranges::any_of(simulation().inputs(),
                                [](const Input& input) { return !input.formula.empty(); })) {
            context_.notes.note("No run without the policy is shown, since the model or the "
                                "horizon reads the policy's settings.");
        }
        return {};
    }
    Example example = run(*bare, trace);
    return example.row.columns.back().is_empty(0) ? std::move(example) : Example{};
}

const Draws& Rerun::draws() {
    if (!draws_) {
        const Sampler sampler(StageSetup{context_, scenario_, simulation()});
        // The row's fit is still in the cache, unless another process made it.
        const std::optional<FittedLaw> fitted =
            sampler.uses_fit() ? row_.plan->stage().fitted_law(row_.points) : std::nullopt;
        draws_ = (fitted ? sampler.with(*fitted) : sampler.own()).fixed_at(point_);
    }
    return *draws_;
}

Example Rerun::run(const Simulation& other, bool trace) {
    const StagePtr stage = add_group_tables(
        other, scenario_.uncertainty ? simulate_draws({context_, scenario_, other},
                                                      draws().carried_over(simulation(), other))
                                     : simulate(other));
    Findings found =
        stage->run(other.point_like(simulation(), point_), {.trace = trace, .trace_detail = trace});
    Example example;
    for (std::size_t index = 0; index < stage->headings().size(); ++index) {
        if (stage->headings()[index].part != Heading::Part::hidden) {
            example.row.add(stage->headings()[index].column).numbers = {found.values[index]};
        }
    }
    example.row.add({.name = "error", .type = ColumnType::text, .texts = {found.errors[0]}});
    for (auto& [row, table] : found.tables) {
        if (is_traced(table.name) || is_detail(table.name)) {
            add_dates(table, other.calendar());
        }
        if (kind_of(table.name) == TableKind::trajectory) {
            example.trajectory = std::move(table);
        } else {
            (is_detail(table.name) ? example.details : example.by_group)
                .push_back(std::move(table));
        }
    }
    return example;
}

} // namespace

Reruns rerun(const Sweep& sweep, const RerunRequest& request) {
    Rerun row(sweep.context(), sweep.plans(), request.pick);
    Reruns reruns;
    if (request.traces) {
        reruns.traced = row.traced();
    }
    if (request.baseline != Baseline::none) {
        reruns.unmitigated = row.unmitigated(request.baseline == Baseline::traced);
    }
    return reruns;
}

} // namespace cordon
