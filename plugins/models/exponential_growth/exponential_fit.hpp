// Least squares of c0 exp(r t) on counts in levels, not on their logarithms.
#pragma once

#include <optional>
#include <span>

namespace cordon::curves {

struct ExponentialFit {
    double c0;
    double r;
    double r_sd;
    double r_squared;
};

/// `counts[t]` is NaN on a day without a value; at least three have one. There is no fit if the
/// best curve is not positive, or changes more than twentyfold a day.
std::optional<ExponentialFit> fit_exponential(std::span<const double> counts);

} // namespace cordon::curves
