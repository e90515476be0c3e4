// From a scenario's blocks to the plugins that they name.
#pragma once

#include "plugin/registry.hpp"
#include "scenario/scenario.hpp"

namespace cordon {

/// Whether the scenario's model is a dynamic one.
bool is_simulation(const Scenario& scenario, const Registry& registry);

/// What the engine builds. Throws InputError, as does the next.
Blueprint blueprint_of(const Variant& variant, const Registry& registry);

Block block_of(const AnalysisRequest& analysis, const Registry& registry, const Calendar& calendar);

} // namespace cordon
