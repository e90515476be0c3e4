// Single runs for a reader to look at, above all what happens if nothing is done.
#pragma once

#include "study/result.hpp"
#include "study/stage.hpp"

#include <span>

namespace cordon {

/// The shown values and the trajectory that a stage with no search gives at one point.
Example example_of(const Stage& stage, std::span<const double> point, const Simulation& simulation);

/// The same point with no policy. What cannot be computed without one is left out. Empty if the
/// scenario has no policy, or if that run fails.
Example unmitigated(Context& context, const Node& scenario, const Simulation& simulation,
                    std::span<const double> point);

} // namespace cordon
