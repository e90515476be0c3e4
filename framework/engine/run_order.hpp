// The order in which runs take the lanes. No result depends on it.
#pragma once

#include "engine/run_state.hpp"

#include <span>
#include <vector>

namespace cordon {

std::vector<RunState*> in_given_order(std::span<RunState> runs);

/// Along a Z-order curve (Morton, 1966) through their points, whose `inputs` begin each record.
/// Points that lie close together tend to make similar runs.
std::vector<RunState*> similar_together(std::span<RunState> runs, std::size_t inputs);

} // namespace cordon
