// Nelder and Mead's local search, in batches.
#pragma once

#include "search/unit_problem.hpp"

namespace cordon::search {

/// Descends from `start`, with a first simplex whose edges are `steps`, until the simplex has
/// shrunk to nothing, `evaluations` are spent, or a score is `enough`. A step of 0 holds its value.
/// It only compares scores, so it takes constraints
/// and failures as they come.
Trial descend_simplex(UnitProblem& problem, const Trial& start, std::span<const double> steps,
                      std::size_t evaluations,
                      const Score& enough = {-std::numeric_limits<double>::infinity(), 0});

} // namespace cordon::search
