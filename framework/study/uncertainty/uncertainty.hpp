// The stage that runs each point under many draws of the uncertain inputs, and sums them up.
#pragma once

#include "study/uncertainty/draws.hpp"

namespace cordon {

/// Both do nothing for a scenario without `uncertainty`.
void declare_uncertainty(const Node& scenario, Needs& needs);
/// `inner` must be the simulation's own stage.
StagePtr add_uncertainty(const Site& site, StagePtr inner);

/// The draws that a row meets. `fitted` is its fit's law, if the scenario draws from that.
Draws draws_of(const Site& site, const FittedLaw* fitted);
/// The simulation under these draws, summed up as the scenario says, with no table but the bands.
StagePtr simulate_draws(const Site& site, Draws draws);

} // namespace cordon
