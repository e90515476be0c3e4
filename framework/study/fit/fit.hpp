// `calibrate` with `fit`: the stage that finds the values under which the data are likeliest.
#pragma once

#include "study/fitted_law.hpp"
#include "study/stage.hpp"

#include <optional>

namespace cordon {

/// Throws InputError.
StagePtr add_fit(const Site& site, const Node& calibrate, StagePtr inner);

/// Fits one row again, for the law that its draws came from. Nothing if the fit fails.
std::optional<FittedLaw> fitted_law(const Site& site, std::span<const double> row_point);

} // namespace cordon
