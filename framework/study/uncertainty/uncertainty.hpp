// The stage that runs each point under many draws of the uncertain inputs, and sums them up.
#pragma once

#include "study/stage.hpp"

namespace cordon {

/// Both do nothing for a scenario without `uncertainty`.
void declare_uncertainty(const Node& scenario, Needs& needs);
/// `inner` must be the simulation's own stage.
StagePtr add_uncertainty(const Site& site, StagePtr inner);

} // namespace cordon
