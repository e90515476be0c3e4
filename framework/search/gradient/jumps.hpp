// Whether a problem is as smooth as a gradient search needs.
#pragma once

#include "search/gradient/cube_problem.hpp"

#include <optional>

namespace cordon::search {

/// Looks for a jump along the straight lines from each of `from` to its `to`. Returns what jumps:
/// 0 for the objective, and from 1 on for the constraints.
///
/// It samples each line, and closes in on the interval whose rise is least like its neighbours'.
/// On a smooth curve that misfit shrinks with the cube of the interval, and at a corner in
/// proportion to it. Only at a jump does it stay.
std::optional<std::size_t> find_jump(const CubeProblem& problem, const Points& from,
                                     const Points& to, double noise);

} // namespace cordon::search
