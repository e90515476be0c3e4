// The search for a Pareto front: the points where no objective can improve unless another worsens.
#pragma once

#include "search/minimize.hpp"

namespace cordon::search {

struct FrontProblem {
    std::vector<Range> ranges;
    std::size_t objectives = 2;
    /// Sets `objectives[i]`, all to be minimised, and `violations[i]` for each `points[i]`.
    /// A point with an objective that is not finite has failed.
    std::function<void(const Points& points, Points& objectives, std::span<double> violations)>
        evaluate;
};

struct FrontPoint {
    Point point;
    Point objectives;
    double violation = 0;
};

/// Up to `size` points spread over the front, its ends among them, in order of their objectives.
/// If no point is feasible, the one that breaks the constraints least. None if all failed.
std::vector<FrontPoint> find_front(const FrontProblem& problem, std::size_t size,
                                   const MinimizeOptions& options = {});

/// The budget that `find_front` takes when none is given.
std::size_t default_front_evaluations(std::size_t dimensions, std::size_t size);

} // namespace cordon::search
