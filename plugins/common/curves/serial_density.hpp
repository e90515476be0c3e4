// The serial interval as Gallic, Lubrano and Michel weigh it: a gamma density read at whole days.
#pragma once

#include "common/serial_interval.hpp"

#include <cordon/sdk/about.hpp>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cordon::curves {

inline constexpr Setting serial_interval_setting{
    "serial_interval", Type::any, "{mean: 7.5, sd: 3.4}", serial_interval_help, any_number, "days"};
inline constexpr Setting normalize_setting{
    "normalize", Type::boolean, optional,
    "Scale the weights to sum to 1. By default only if they miss it by over 1%"};

namespace detail {

inline std::vector<double> gamma_weights(double mean, double sd) {
    const double shape = mean * mean / (sd * sd);
    const double scale = sd * sd / mean;
    // lgamma writes to a global, and instances are made on several threads.
    int sign = 0;
    const double log_norm = ::lgamma_r(shape, &sign) + shape * std::log(scale);
    std::vector<double> weights{0};
    for (double day = 1; day < mean + 12 * sd + 2; ++day) {
        weights.push_back(std::exp((shape - 1) * std::log(day) - day / scale - log_norm));
    }
    // As in the paper, they stop on the day that brings 99% of the whole.
    const double whole = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double tail = weights.back(); tail < 0.01 * whole; tail += weights.back()) {
        weights.pop_back();
    }
    return weights;
}

} // namespace detail

/// The weight of each lag, from 0 days.
inline std::vector<double> read_serial_weights(const Setup& setup) {
    const SerialInterval interval(setup["serial_interval"]);
    std::vector<double> weights = interval.weights.empty()
                                      ? detail::gamma_weights(interval.mean, interval.sd)
                                      : interval.weights;
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    const bool far_from_one = std::abs(sum - 1) > 0.01;
    if (setup["normalize"].given() ? setup["normalize"].boolean() : far_from_one) {
        for (double& weight : weights) {
            weight /= sum;
        }
    }
    return weights;
}

} // namespace cordon::curves
