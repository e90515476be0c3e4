// Which points of a population are worth keeping when there are several objectives.
#pragma once

#include "search/front.hpp"

namespace cordon::search {

/// Keeps the best `size` points, best first, and returns how many of them are on the front.
/// Feasible points come first, then those that fewest others dominate. If the front itself is too
/// large, the points that add least to it go.
std::size_t keep_fittest(std::vector<FrontPoint>& population, std::size_t size);

} // namespace cordon::search
