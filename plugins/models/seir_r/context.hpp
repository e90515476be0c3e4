// What is read beside R: mobility at the time of infection, and how many cases are being found.
#pragma once

#include "windows.hpp"

#include <span>
#include <vector>

namespace cordon::seir {

/// The mean of earlier working days' mobility, under `weights` by lag, which sum to 1. Empty where
/// the days that count hold under half the weight.
inline Daily lagged(const Daily& mobility, const std::vector<bool>& working,
                    std::span<const double> weights) {
    Daily means(mobility.size(), missing);
    for (std::size_t day = 0; day < mobility.size(); ++day) {
        double sum = 0;
        double weight = 0;
        for (std::size_t lag = 0; lag < std::min(weights.size(), day + 1); ++lag) {
            if (working[day - lag] && !std::isnan(mobility[day - lag])) {
                sum += weights[lag] * mobility[day - lag];
                weight += weights[lag];
            }
        }
        means[day] = weight >= 0.5 ? sum / weight : missing;
    }
    return means;
}

/// The numerator `delay` days earlier, over the denominator where that is above zero.
inline Daily ratios(const Daily& numerator, const Daily& denominator, std::size_t delay) {
    Daily result(denominator.size(), missing);
    for (std::size_t day = delay; day < result.size(); ++day) {
        result[day] = denominator[day] > 0 ? numerator[day - delay] / denominator[day] : missing;
    }
    return result;
}

/// Many regions give their total of tests only now and then, so it is interpolated.
inline Daily tests_per_case(const Daily& total_tests, const Series& cases, double widest_gap) {
    constexpr std::size_t week = 7;
    const Daily totals = bridge_gaps(total_tests, widest_gap);
    Daily tests(totals.size(), missing);
    for (std::size_t day = 1; day < totals.size(); ++day) {
        tests[day] = totals[day] - totals[day - 1];
    }
    return ratios(Series(tests, false).centred_means(week), cases.centred_means(week), 0);
}

} // namespace cordon::seir
