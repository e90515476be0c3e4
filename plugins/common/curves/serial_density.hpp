// The serial interval as Gallic, Lubrano and Michel weigh it: a gamma density read at whole days.
#pragma once

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/setup.hpp>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace cordon::curves {

inline constexpr Setting serial_interval_setting{
    "serial_interval",
    Type::any,
    "{mean: 7.5, sd: 3.4}",
    "The mean and sd of a gamma law, or a list of weights for days 0, 1, 2, ...",
    any_number,
    "days"};
inline constexpr Setting normalize_setting{
    "normalize", Type::boolean, optional,
    "Scale the gamma weights to sum to 1. By default only if they miss it by over 1%."};

namespace detail {

inline constexpr std::size_t longest_serial_interval = 10'000;

inline std::vector<double> gamma_weights(const Value& law) {
    const char* example = "Write, for example: serial_interval: {mean: 7.5, sd: 3.4}";
    if (!law.is_map() || law.items().size() != 2 || !law["mean"].given() || !law["sd"].given()) {
        law.refuse("a serial interval has a mean and an sd, or is a list of weights", example);
    }
    const double mean = law["mean"].number();
    const double sd = law["sd"].number();
    if (mean < 1 || mean > 365 || sd < 0.1 || sd > 365) {
        law.refuse("the mean must be from 1 to 365 days, and the sd from 0.1 to 365", example);
    }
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

inline std::vector<double> listed_weights(const Value& list) {
    std::vector<double> weights;
    for (const Value& item : list.items()) {
        if (item.number() < 0 || (weights.empty() && item.number() != 0)) {
            item.refuse("weights must not be negative, and the first must be 0",
                        "The list starts with day 0, on which nobody is infected yet.");
        }
        weights.push_back(item.number());
    }
    if (weights.size() > longest_serial_interval) {
        list.refuse("a serial interval has at most 10,000 weights");
    }
    return weights;
}

} // namespace detail

/// The weight of each lag, from 0 days.
inline std::vector<double> read_serial_weights(const Setup& setup) {
    const Value law = setup["serial_interval"];
    std::vector<double> weights =
        law.is_list() ? detail::listed_weights(law) : detail::gamma_weights(law);
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    if (sum <= 0) {
        law.refuse("the serial interval has no weight on any day");
    }
    const bool far_from_one = law.is_list() || std::abs(sum - 1) > 0.01;
    if (setup["normalize"].given() ? setup["normalize"].boolean() : far_from_one) {
        for (double& weight : weights) {
            weight /= sum;
        }
    }
    return weights;
}

} // namespace cordon::curves
