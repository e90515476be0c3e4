// Problems that are made from another one, which must outlive them.
#pragma once

#include "search/gradient/cube_problem.hpp"

namespace cordon::search {

/// Groups of values that move as one. A value that is in no group is held.
struct Grouping {
    std::vector<std::vector<std::size_t>> groups;
    Point held; ///< A point of the whole problem.

    /// Each of `values` on its own.
    static Grouping of_each(std::span<const std::size_t> values, Point held);

    Point expand(std::span<const double> shares) const;
    /// The mean of each group.
    Point contract(std::span<const double> whole) const;
    /// With a dimension for each group. This grouping must outlive it too.
    CubeProblem apply(const CubeProblem& whole) const;
};

/// A problem with further values after the first one's, and the start that it was made for.
struct Extended {
    CubeProblem problem;
    Point start;
};

/// For an objective of several rows: minimises a ceiling, which a further constraint keeps above
/// them all. The ceiling can move by `reach` either way from the objective at `start`.
Extended with_ceiling(const CubeProblem& problem, const Iterate& start, double reach);

/// For the nearest miss: each constraint gets a slack by which it may be broken, and their sum is
/// minimised.
Extended with_slacks(const CubeProblem& problem, const Iterate& start);

} // namespace cordon::search
