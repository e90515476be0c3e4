// Running a whole scenario.
#pragma once

#include "scenario/grid.hpp"
#include "study/context.hpp"
#include "study/piece.hpp"
#include "study/result.hpp"

namespace cordon {

/// The scenario's cases, listed or from a table, times its sweep.
Grid grid_of(Context& context, const Node& scenario);

/// Checks all that can be checked without running. Throws InputError, which is
/// data::Unavailable if nothing is wrong but that an input is not at hand.
void check_study(Context& context, const Node& scenario);

/// Keeps every row in memory, and writes nothing. Throws InputError or PluginFailure.
Result run_in_memory(Context& context, const Node& scenario, const Progress& progress = {});

} // namespace cordon
