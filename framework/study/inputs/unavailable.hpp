// Checking a scenario of which an input is not at hand.
#pragma once

#include "study/context.hpp"

namespace cordon {

/// Checks the parts that an unavailable input kept `check_study` from reaching. Throws InputError
/// for a fault of the scenario, and never data::Unavailable.
void check_without_inputs(Context& context, const Node& scenario);

} // namespace cordon
