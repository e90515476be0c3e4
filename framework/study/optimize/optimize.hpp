// The stage that searches for the best values, or with several objectives for their Pareto front.
#pragma once

#include "study/stage.hpp"

namespace cordon {

/// Both do nothing for a scenario without `optimize`.
void declare_optimize(const Node& scenario, Needs& needs);
StagePtr add_optimize(const Site& site, StagePtr inner);

} // namespace cordon
