// A smooth problem as the gradient search sees it: on the unit cube, with slopes by differences.
#pragma once

#include "search/gradient/smooth_problem.hpp"

namespace cordon::search {

/// A point of the unit cube, and its rows.
struct Iterate {
    Point shares;
    Point rows;

    bool failed() const { return std::isnan(rows.front()); }
};

/// A sample, with the slope of each row along some of the values: `slopes[value][row]`.
struct Linearization {
    Iterate sample;
    Points slopes;
};

struct EvaluationBudget {
    std::size_t total;
    std::size_t spent = 0;

    bool is_spent() const { return spent >= total; }
};

/// A value this close to an end of the cube is on its bound.
inline constexpr double bound_reach = 1e-4;

struct CubeProblem {
    std::size_t dimensions;
    RowLayout layout;
    std::function<Points(const Points& shares)> evaluate;
    const EvaluationBudget* budget;
    double step;      ///< Of a difference.
    double tolerance; ///< A constraint that is broken by no more than this counts as met.

    Iterate at(Point shares) const;
    Score score(std::span<const double> rows) const;
    bool is_better(const Iterate& a, const Iterate& b) const {
        return better(score(a.rows), score(b.rows));
    }

    /// Runs the point and a step along each of `values`, all in one batch. The step goes the way of
    /// `direction`, unless that leaves the cube or fails. If both ways fail, the slopes are 0.
    Linearization linearize(Point shares, std::span<const std::size_t> values,
                            double direction = 1) const;
    /// Along every value.
    Linearization linearize(Point shares) const;
};

/// The values of a problem that are free to move, as a problem on the unit cube. It counts what it
/// spends. `problem` must outlive it.
class FreeValues {
public:
    FreeValues(const SmoothProblem& problem, std::size_t evaluations);
    FreeValues(const FreeValues&) = delete;
    FreeValues& operator=(const FreeValues&) = delete;

    const CubeProblem& cube() const { return cube_; }
    /// For each dimension of the cube, its index among the problem's values.
    const std::vector<std::size_t>& indices() const { return indices_; }
    const Range& range(std::size_t dimension) const { return problem_.ranges[indices_[dimension]]; }

    /// Values that are missing or NaN go to the middle.
    Point shares_of(std::span<const double> values) const;
    Point values_at(std::span<const double> shares) const;

private:
    const SmoothProblem& problem_;
    std::vector<std::size_t> indices_;
    EvaluationBudget budget_;
    CubeProblem cube_;
};

/// 0, 1, ..., `count` - 1.
std::vector<std::size_t> first_indices(std::size_t count);

} // namespace cordon::search
