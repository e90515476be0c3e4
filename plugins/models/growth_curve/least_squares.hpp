// Least squares within bounds, by Levenberg-Marquardt steps with one adaptive damping. Eigen's own
// solver has no bounds.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace cordon::curves {

struct LeastSquares {
    /// Fills the residuals at a point, and their Jacobian, one column a parameter. Their number may
    /// depend on the point. Returns any further part of the sum of squares.
    std::function<double(std::span<const double> point, std::vector<double>& residuals,
                         std::vector<double>& jacobian)>
        evaluate;
    /// A parameter whose two bounds are equal is fixed.
    std::vector<double> lower;
    std::vector<double> upper;
};

struct Solution {
    std::vector<double> point;
    double rss;
    bool converged;
};

struct StoppingRule {
    int iterations;
    /// The search ends once both the predicted and the actual gain of a step are under this share
    /// of the sum of squares.
    double tolerance;
};

Solution solve(const LeastSquares& problem, std::vector<double> start, StoppingRule stop);

/// (J'J)^-1, row by row, with zeros for the parameters that rest on a bound.
/// Empty if the data do not determine the others.
std::vector<double> inverse_information(const LeastSquares& problem, std::span<const double> point);

} // namespace cordon::curves
