// Metrics that add up over time, and may not mean what their author does.
#pragma once

#include "core/notes.hpp"
#include "study/stages/simulation.hpp"

namespace cordon {

/// Throws InputError.
void check_integrals(const Simulation& simulation, const Variant& scenario, Notes& notes);

} // namespace cordon
