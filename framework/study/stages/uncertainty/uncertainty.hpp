// The stage that runs each point under many draws of the uncertain inputs, and sums them up.
#pragma once

#include "study/stages/uncertainty/draws.hpp"

namespace cordon {

/// `inner` must give one row for each point, with a value for each of the simulation's outputs.
StagePtr add_uncertainty(const StageSetup& setup, StagePtr inner);

/// The simulation under these draws, summed up as the scenario says, with no table but the bands.
StagePtr simulate_draws(const StageSetup& setup, Draws draws);

} // namespace cordon
