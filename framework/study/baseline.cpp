#include "study/baseline.hpp"

#include "study/piece_builder.hpp"
#include "study/plan.hpp"

#include <optional>

namespace cordon {
namespace {

/// Whether a simulation can be built from the scenario.
bool builds(Context& context, const Node& scenario, std::optional<Plan>& plan) {
    try {
        plan.emplace(context, scenario, std::vector<Assignment>());
        return true;
    } catch (const InputError&) {
        return false;
    }
}

} // namespace

Example example_of(const Stage& stage, std::span<const double> point,
                   const Simulation& simulation) {
    Findings found = stage.run(point, {.trace = true});
    Example example;
    for (std::size_t index = 0; index < stage.headings().size(); ++index) {
        if (stage.headings()[index].part != Heading::Part::hidden) {
            example.row.add(stage.headings()[index].column).numbers = {found.values[index]};
        }
    }
    example.row.add({.name = "error", .type = ColumnType::text, .texts = {found.errors[0]}});
    for (auto& [row, table] : found.tables) {
        if (table.name == "trajectory") {
            example.trajectory = std::move(table);
        }
    }
    add_dates(example.trajectory, simulation.start_date());
    return example;
}

Example unmitigated(Context& context, const Node& scenario, const Simulation& simulation,
                    std::span<const double> point) {
    if (simulation.blueprint().policies.empty()) {
        return {};
    }
    Node bare = simulation.resolved(scenario);
    for (const char* key : {"policy", "policies", "calibrate", "optimize"}) {
        bare.erase(key);
    }
    if (Node* const uncertainty = bare.find("uncertainty")) {
        uncertainty->erase("sensitivity");
    }
    // Drop, one after another, the parts that may name the policy's parameters or outputs.
    std::optional<Plan> plan;
    if (!builds(context, bare, plan)) {
        Node sound = bare;
        for (const char* key : {"uncertainty", "objective", "objectives", "metrics"}) {
            sound.erase(key);
        }
        const auto keep_if_sound = [&](const std::string& path, const Node& value) {
            Node attempt = sound;
            assign(attempt, {path, value, value.where});
            sound = builds(context, attempt, plan) ? attempt : sound;
        };
        const Node* const metrics = section(bare, "metrics");
        for (const Node& metric : metrics != nullptr && metrics->is_map()
                                      ? metrics->as_map()
                                      : std::span<const Node>()) {
            keep_if_sound("metrics." + metric.key, metric);
        }
        for (const char* key : {"objective", "objectives", "uncertainty"}) {
            if (const Node* const part = section(bare, key)) {
                keep_if_sound(key, *part);
            }
        }
        if (!builds(context, sound, plan)) {
            return {};
        }
    }
    Example example =
        example_of(plan->stage(), plan->simulation().point_like(simulation, point), simulation);
    return example.row.columns.back().is_empty(0) ? example : Example{};
}

} // namespace cordon
