// The least-squares problem of one curve on one series, in the coordinates that the solver moves:
// for each wave log size, log rate and tau, then delta.
//
// An unfinished wave fits almost equally well along a curve of sizes and rates. In logarithms that
// curve is nearly straight, so the solver follows it in few steps. Fitting log sizes also keeps
// every wave positive; where the user bounds a K, that K takes the place of its wave's size.
#pragma once

#include "condenser.hpp"
#include "least_squares.hpp"
#include "parameters.hpp"
#include "sigmoid.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::curves {

class CurveProblem {
public:
    /// `constraints` has an entry for each wave. The sample must outlive the problem.
    CurveProblem(const Sample& sample, const Constraints& constraints);
    CurveProblem(const CurveProblem&) = delete;
    CurveProblem& operator=(const CurveProblem&) = delete;

    const LeastSquares& least_squares() const { return problem_; }

    std::vector<double> point_of(const GrowthCurve& curve) const;
    GrowthCurve curve_at(std::span<const double> point) const;

    /// The standard errors of K, r and tau for each wave, then of delta, given the residuals'
    /// variance. NaN for a parameter on a bound; empty if the data do not determine them.
    std::vector<double> standard_errors(std::span<const double> point, double variance) const;

private:
    double evaluate(std::span<const double> point, std::vector<double>& residuals,
                    std::vector<double>& jacobian) const;

    mutable Condenser condenser_;
    std::vector<bool> by_level_;
    LeastSquares problem_;
};

} // namespace cordon::curves
