// The rows of a study, whose cases may come from a table.
#pragma once

#include "study/inputs/context.hpp"

namespace cordon {

/// The scenario's cases, listed or from a table, times its sweep. Throws InputError.
Grid grid_of(Context& context, const Scenario& scenario);

} // namespace cordon
