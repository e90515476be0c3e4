// The search of one row, for one objective.
#pragma once

#include "study/stages/optimize/task.hpp"

namespace cordon {

/// What the search of one row chose.
struct Choice {
    search::Points candidates; ///< None if every run failed.
    bool feasible = false;     ///< If not, the one candidate is the nearest miss.
    std::optional<search::Trust> trust{};
    std::optional<Table> prices{};
    std::size_t evaluations = 0; ///< The budget of the search that made it.
    /// The gradient method stopped where the slopes do not balance, with budget to spare.
    bool at_corner = false;
};

/// Searches by the task's method, from the row's `point`. Says in `notes` where the gradient method
/// hands over to the global one.
Choice find_best(const OptimizeTask& task, CandidateScorer& scorer, std::span<const double> point,
                 Notes& notes);

} // namespace cordon
