// From one start down to a local optimum.
#pragma once

#include "search/gradient/cube_problem.hpp"

namespace cordon::search {

/// Descends until no more than about `least_gain` is left, or the budget is spent. Where the
/// constraints cannot be met, it ends at the nearest miss. It never ends worse than it starts.
///
/// Most pieces of a good policy rest on a bound, so each round lets only a working set of values
/// move. That shortens both the gradients and NLopt's own steps. A gradient along all values then
/// shows which to release.
Iterate descend(const CubeProblem& problem, Iterate start, double least_gain);

/// The nearest point at which each constraint's row is lower by its `margins`, or as near to that
/// as it comes. Only `values` move.
Iterate project(const CubeProblem& problem, const Iterate& start, std::span<const double> margins,
                std::vector<std::size_t> values);

/// The values that are at neither end of the cube.
std::vector<std::size_t> interior_values(const Point& shares);

/// How far a ceiling on the objective's rows should be able to move from this sample.
double ceiling_reach(const CubeProblem& problem, const Iterate& sample);

} // namespace cordon::search
