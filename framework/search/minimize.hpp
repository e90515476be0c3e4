// Global and local minimisation. The same problem and options always give the same answer.
#pragma once

#include "search/problem.hpp"

#include <cstdint>

namespace cordon::search {

struct MinimizeOptions {
    std::uint64_t seed = 1;
    /// About how many points to evaluate at most. 0 means `default_evaluations`.
    std::size_t evaluations = 0;
    /// A guess, such as the scenario's own values; it is moved into the ranges. `minimize` never
    /// returns a worse point, and `minimize_locally` starts here. Empty means the middle.
    Point start{};
};

struct Minimum {
    Point point;
    /// Not feasible if no point was: then this one breaks the constraints least. Failed if all did.
    Score score;
    std::size_t evaluations = 0;
    /// The best score before the last eighth of the budget. If worse, the search was still gaining.
    Score earlier{};
};

/// A budget that finds narrow optima, for a problem where a point costs a few microseconds.
std::size_t default_evaluations(std::size_t dimensions);

/// Scans the ranges, races local searches from the best basins, and polishes the winner.
/// The objective may jump and have plateaus.
Minimum minimize(const Problem& problem, const MinimizeOptions& options = {});

/// Nelder and Mead's search from `options.start` alone.
Minimum minimize_locally(const Problem& problem, const MinimizeOptions& options);

} // namespace cordon::search
