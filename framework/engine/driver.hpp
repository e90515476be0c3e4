// The one loop that runs simulations, whichever way time passes.
#pragma once

#include "engine/measures.hpp"
#include "engine/run_state.hpp"

#include <span>

namespace cordon {

std::size_t lanes_to_use(const System& system, std::size_t runs);

/// Takes each open run to its horizon, or to the end of its first step that reaches day `until`. No
/// step is cut short for that, so a pause changes no result. If PluginFailure or Cancelled is
/// thrown, each run is still sound, and those that were under way can be advanced again.
void drive(const System& system, Measures& measures, std::span<RunState> runs, double until,
           const RunOptions& options);

} // namespace cordon
