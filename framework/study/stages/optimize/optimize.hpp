// The stage that searches for the best values, or with several objectives for their Pareto front.
#pragma once

#include "study/stages/stage.hpp"

namespace cordon {

/// Throws InputError.
StagePtr add_optimize(const StageSetup& setup, StagePtr inner);

} // namespace cordon
