// Least squares of c0 exp(r t) on counts in levels, not on their logarithms.
#pragma once

#include "common/reports.hpp"

#include <optional>
#include <span>

namespace cordon::curves {

struct ExponentialFit {
    double c0;
    double r;
    double r_sd;
    double r_squared;
};

/// Each of at least three reports is met by the curve's sum over its days. There is no fit if the
/// best curve is not positive, or changes more than twentyfold a day.
std::optional<ExponentialFit> fit_exponential(std::span<const Report> reports);

/// The sum of c0 exp(r t) over a report's days.
double fitted_count(const ExponentialFit& fit, const Report& report);

} // namespace cordon::curves
