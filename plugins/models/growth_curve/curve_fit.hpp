// Fits a growth curve to running totals, from several starts.
#pragma once

#include "curve_problem.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::curves {

struct CurveFit {
    GrowthCurve curve{};
    double rss = missing;
    double bic = missing;
    bool converged = false;
    /// See CurveProblem::standard_errors.
    std::vector<double> errors{};
    /// The parameters that the fit pushed against a bound.
    std::vector<std::string> at_bound{};
};

/// The best of the minima that the starts lead to. The user's initial values replace theirs.
CurveFit fit_curve(const Sample& sample, const Constraints& constraints,
                   std::span<const GrowthCurve> starts);

} // namespace cordon::curves
