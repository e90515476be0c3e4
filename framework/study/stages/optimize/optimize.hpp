// The stage that searches for the best values, or with several objectives for their Pareto front.
#pragma once

#include "study/stages/optimize/peak_stretches.hpp"

namespace cordon {

/// Sets the method where the scenario leaves it out. Paths with `*` must have been expanded.
/// Throws InputError.
void choose_method(Variant& scenario);

/// Throws InputError.
StagePtr add_optimize(const StageSetup& setup, const PeakStretches& stretches, const Needs& needs,
                      StagePtr inner);

} // namespace cordon
