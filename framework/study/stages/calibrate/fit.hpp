// `calibrate` with `fit`: the stage that finds the values under which the data are likeliest.
#pragma once

#include "study/stages/calibrate/fit_cache.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// `fits` must outlive the stage. Throws InputError.
StagePtr add_fit(const StageSetup& setup, FitCache& fits, bool horizon_varies, StagePtr inner);

} // namespace cordon
