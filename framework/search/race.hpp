// Many local searches at once, of which only the promising ones go on.
#pragma once

#include "search/strategy.hpp"

namespace cordon::search {

/// Gives every runner an equal share of a round, drops the worse half, and repeats until the
/// last has finished or `evaluations` are spent. Returns the best point that any of them saw.
Trial race(UnitProblem& problem, std::vector<Strategy> runners, Random& random,
           std::size_t evaluations);

} // namespace cordon::search
