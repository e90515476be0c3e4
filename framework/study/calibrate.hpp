// The stage that adjusts values before anything else is done with them.
#pragma once

#include "study/stage.hpp"

namespace cordon {

/// Both do nothing for a scenario without `calibrate`.
void declare_calibrate(const Node& scenario, Needs& needs);
StagePtr add_calibrate(const Site& site, StagePtr inner);

} // namespace cordon
