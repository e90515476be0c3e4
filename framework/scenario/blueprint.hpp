// From a scenario's blocks to what the engine builds.
#pragma once

#include "document/node.hpp"
#include "engine/blueprint.hpp"
#include "plugin/registry.hpp"

#include <cstdint>
#include <optional>

namespace cordon {

/// Whether the scenario's model is a dynamic one.
bool is_simulation(const Node& scenario, const Registry& registry);

Blueprint read_blueprint(const Node& scenario, const Registry& registry);

/// The one that `solver.instruction_set` pins, or else the best here.
std::uint32_t instruction_set_of(const Node& scenario);

/// The scenario's `output` block.
struct OutputOptions {
    explicit OutputOptions(const Node& scenario);

    bool results = true;
    std::optional<bool> trajectory; ///< If not given, for small studies only.
    double step = 1;                ///< Between the rows of a trajectory, in days.
};

} // namespace cordon
