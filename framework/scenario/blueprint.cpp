#include "scenario/blueprint.hpp"

namespace cordon {

bool is_simulation(const Scenario& scenario, const Registry& registry) {
    const Node& model = scenario.model;
    if (model.is_empty()) {
        return false;
    }
    const Node& id = model.is_scalar() ? model : model.at("plugin", "ID (see: cordon plugins)");
    return registry.find(id, {PluginKind::dynamic_model, PluginKind::statistical_model}).kind ==
           PluginKind::dynamic_model;
}

Blueprint blueprint_of(const Variant& variant, const Registry& registry) {
    const auto block = [&](const Node& node, std::string path, PluginKind kind) {
        return Block(registry, node, std::move(path), {kind}, variant.calendar(),
                     Block::Formulas::allowed);
    };
    Blueprint blueprint{block(variant.model, "model", PluginKind::dynamic_model)};
    for (const PluginEntry& policy : variant.policies) {
        blueprint.policies.push_back(block(policy.block, policy.path, PluginKind::policy));
    }
    for (const PluginEntry& objective : variant.objectives) {
        blueprint.objectives.push_back(
            {objective.name, block(objective.block, objective.path, PluginKind::objective)});
    }
    if (variant.metrics) {
        blueprint.metrics = *variant.metrics;
        blueprint.shown = Blueprint::Shown::own;
    }
    blueprint.traced_by = variant.traced_by;
    // Unasked, about a million cells a year: of one run, or of each of some hundred draws.
    blueprint.most_traced_labels = variant.uncertainty ? 12 : 500;
    blueprint.parameters = variant.parameters;
    blueprint.pinned = variant.pinned;
    blueprint.horizon = variant.horizon;
    blueprint.solver = variant.solver;
    blueprint.solver.seed = variant.seed;
    return blueprint;
}

Block block_of(const AnalysisRequest& analysis, const Registry& registry,
               const Calendar& calendar) {
    try {
        return {registry,
                analysis.block,
                "analyses." + analysis.name,
                {PluginKind::analysis},
                calendar};
    } catch (const InputError& error) {
        // The plugin says that it has no such setting, but suggests only its own.
        for (const char* mistaken : {"group_by", "filter", "input"}) {
            const Node* item = analysis.block.find(mistaken);
            if (item != nullptr && item->key_where.describe() == error.where().describe()) {
                item->refuse_key(error.cause(), "An analysis chooses, filters and groups its input "
                                                "with: from, where, by");
            }
        }
        throw;
    }
}

} // namespace cordon
