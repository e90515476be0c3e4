#include "study/rerun.hpp"

#include "study/fit/fit.hpp"
#include "study/piece_builder.hpp"
#include "study/uncertainty/uncertainty.hpp"

#include <memory>

namespace cordon {
namespace {

/// Null if the scenario is refused.
std::unique_ptr<Simulation> try_to_build(Context& context, const Node& scenario) {
    try {
        return std::make_unique<Simulation>(context, scenario, Needs{});
    } catch (const InputError&) {
        return nullptr;
    }
}

/// Without the policies, and so without the metrics and objectives that name them. May be null.
std::unique_ptr<Simulation> build_without_policy(Context& context, Node whole) {
    whole.erase("policy");
    whole.erase("policies");
    if (auto simulation = try_to_build(context, whole)) {
        return simulation;
    }
    Node sound = whole;
    std::vector<Assignment> parts;
    for (const std::string key : {"metrics", "objective", "objectives"}) {
        sound.erase(key);
        const Node* const part = section(whole, key);
        if (part != nullptr && (key == "objective" || !part->is_map())) {
            parts.push_back({key, *part, part->where});
        } else if (part != nullptr) {
            for (const Node& item : part->items) {
                parts.push_back({key + '.' + item.key, item, item.where});
            }
        }
    }
    for (const Assignment& part : parts) {
        Node attempt = sound;
        assign(attempt, part);
        if (try_to_build(context, attempt)) {
            sound = std::move(attempt);
        }
    }
    return try_to_build(context, sound);
}

} // namespace

Rerun::Rerun(Context& context, const Plans& plans, const Pick& pick)
    : context_(context), scenario_(plans.scenario_of(pick.grid_row)),
      row_(plans.batches(pick.grid_row, 1).front()), point_(pick.point) {}

Table Rerun::trajectory() { return run(simulation()).trajectory; }

Example Rerun::unmitigated() {
    if (simulation().blueprint().policies.empty()) {
        return {};
    }
    const auto bare = build_without_policy(context_, simulation().resolved(scenario_));
    if (!bare) {
        return {};
    }
    Example example = run(*bare);
    return example.row.columns.back().is_empty(0) ? std::move(example) : Example{};
}

const Draws& Rerun::draws() {
    if (!draws_) {
        const Site site{context_, scenario_, simulation()};
        // Pieces do not carry a fit's law, so the fit is made once more.
        const Node& draw = *section(scenario_, "uncertainty")->find("draw");
        const std::optional<FittedLaw> fitted =
            fitted_count(scenario_, draw) > 0 ? fitted_law(site, row_.points) : std::nullopt;
        draws_ = draws_of(site, fitted ? &*fitted : nullptr);
    }
    return *draws_;
}

Example Rerun::run(const Simulation& other) {
    const StagePtr stage = section(scenario_, "uncertainty") != nullptr
                               ? simulate_draws({context_, scenario_, other},
                                                draws().carried_over(simulation(), other))
                               : simulate(other);
    Findings found = stage->run(other.point_like(simulation(), point_), {.trace = true});
    Example example;
    for (std::size_t index = 0; index < stage->headings().size(); ++index) {
        if (stage->headings()[index].part != Heading::Part::hidden) {
            example.row.add(stage->headings()[index].column).numbers = {found.values[index]};
        }
    }
    example.row.add({.name = "error", .type = ColumnType::text, .texts = {found.errors[0]}});
    if (!found.tables.empty()) {
        example.trajectory = std::move(found.tables.begin()->second);
        add_dates(example.trajectory, other.start_date());
    }
    return example;
}

} // namespace cordon
