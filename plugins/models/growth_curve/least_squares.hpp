// Levenberg-Marquardt within a box. Eigen's own has no bounds.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace cordon::curves {

struct LeastSquares {
    std::size_t observations;
    /// Fills the residuals at a point, and their Jacobian, one column a parameter.
    std::function<void(std::span<const double> point, std::span<double> residuals,
                       std::span<double> jacobian)>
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

struct Patience {
    int iterations;
    /// It stops once a step promises and brings less than this share of the sum of squares.
    double tolerance;
};

Solution solve(const LeastSquares& problem, std::vector<double> start, Patience patience);

/// (J'J)^-1, row by row, with zeros for the parameters that rest on a bound.
/// Empty if the data do not determine the others.
std::vector<double> inverse_information(const LeastSquares& problem, std::span<const double> point);

} // namespace cordon::curves
