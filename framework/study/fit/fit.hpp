// `calibrate` with `fit`: the stage that finds the values under which the data are likeliest.
#pragma once

#include "study/stage.hpp"

namespace cordon {

/// Throws InputError.
StagePtr add_fit(const Site& site, const Node& calibrate, StagePtr inner);

} // namespace cordon
