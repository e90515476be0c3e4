// One run of NLopt. No other file knows that library.
#pragma once

#include "search/gradient/cube_problem.hpp"

namespace cordon::search {

struct LocalOptions {
    /// The values that may move.
    std::vector<std::size_t> values;
    /// The objective's second derivative, roughly. It sets the length of the first steps.
    double curvature = 1;
    /// The run ends once a feasible step changes the objective by less.
    double least_gain = 0;
    /// For each row, if known. A method that takes no equality holds it from the side that binds.
    Point multipliers{};
};

struct LocalResult {
    Iterate best; ///< Never worse than the start.
    Iterate last; ///< It may have a lower objective, and break the constraints a little.
};

/// For an objective of one row. `start` has the slopes along `options.values`.
///
/// It uses Kraft's sequential quadratic programming (SLSQP). That takes a time in the cube of the
/// number of values, so where they are many and the constraints few, it uses Svanberg's method of
/// moving asymptotes (MMA), or with no constraint limited-memory BFGS.
LocalResult solve_locally(const CubeProblem& problem, Linearization start,
                          const LocalOptions& options);

} // namespace cordon::search
