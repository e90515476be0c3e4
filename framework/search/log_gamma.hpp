// The logarithms that the laws of counts need, quick and safe on several threads.
#pragma once

#include <cmath>

namespace cordon::search {

/// log(1 + x) at the speed of std::log. The second term restores what rounding took from the sum.
inline double log_one_plus(double x) {
    const double sum = 1 + x;
    return std::log(sum) + (x - (sum - 1)) / sum;
}

/// From this argument on, five terms of Stirling's series are exact to rounding.
inline constexpr double stirling_from = 12;

/// log Gamma(x), less (x - 1/2) log x - x + log(2 pi) / 2.
inline double stirling_rest(double x) {
    const double r = 1 / x;
    const double s = r * r;
    return r * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188))));
}

inline double log_gamma(double x) {
    constexpr double half_log_two_pi = 0.91893853320467274178;
    if (x >= stirling_from) {
        return (x - 0.5) * std::log(x) - x + half_log_two_pi + stirling_rest(x);
    }
    int sign = 0; // std::lgamma writes this to a global, and fits run on several threads.
    return ::lgamma_r(x, &sign);
}

} // namespace cordon::search
