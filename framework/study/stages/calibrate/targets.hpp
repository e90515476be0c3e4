// `calibrate` with `targets`: the stage that adjusts values until metrics equal their targets.
#pragma once

#include "study/stages/stage.hpp"

namespace cordon {

/// Throws InputError.
StagePtr add_targets(const StageSetup& setup, StagePtr inner);

} // namespace cordon
