// The serial interval as Gallic, Lubrano and Michel weigh it: a gamma density read at whole days.
#pragma once

#include "common/serial_interval.hpp"

#include <cordon/sdk/about.hpp>

#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace cordon::curves {

inline constexpr Setting serial_interval_setting{
    "serial_interval", Type::any, "{mean: 7.5, sd: 3.4}", serial_interval_help, any_number, "days"};
inline constexpr Setting normalize_setting{
    "normalize", Type::boolean, optional,
    "Scale the weights to sum to 1. By default only if they miss it by over 1%"};
inline constexpr Setting keep_mean_setting{
    "keep_mean", Type::boolean, optional,
    "Take the whole gamma law of the serial interval, and not its density on days 1, 2, ..."};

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

/// Each interval is shared between its two neighbouring whole days, lag 0 among them, which keeps
/// the mean. A weight is then the second difference of the mean excess of the interval over a day.
inline std::vector<double> gamma_weights_with_mean(double mean, double sd) {
    const double shape = mean * mean / (sd * sd);
    const double scale = sd * sd / mean;
    const auto excess = [&](double day) {
        return day <= 0 ? mean - day
                        : mean * boost::math::gamma_q(shape + 1, day / scale) -
                              day * boost::math::gamma_q(shape, day / scale);
    };
    std::vector<double> weights;
    // What is left out then changes the mean by less than a ten-thousandth.
    while (excess(static_cast<double>(weights.size()) - 1) > 1e-5 * mean &&
           weights.size() < limits::days.value()) {
        const auto day = static_cast<double>(weights.size());
        weights.push_back(std::max(0.0, excess(day + 1) - 2 * excess(day) + excess(day - 1)));
    }
    return weights;
}

} // namespace detail

/// The serial interval as weights by lag, and the R that it gives a growth rate.
class SerialWeights {
public:
    explicit SerialWeights(const Setup& setup)
        : interval_(setup["serial_interval"]), weights_(interval_.weights),
          is_whole_law_(weights_.empty() && setup["keep_mean"].given() &&
                        setup["keep_mean"].boolean()) {
        if (weights_.empty()) {
            weights_ = (is_whole_law_ ? detail::gamma_weights_with_mean
                                      : detail::gamma_weights)(interval_.mean, interval_.sd);
        }
        const double sum = std::accumulate(weights_.begin(), weights_.end(), 0.0);
        const bool far_from_one = std::abs(sum - 1) > 0.01;
        if (setup["normalize"].given() ? setup["normalize"].boolean() : far_from_one) {
            for (double& weight : weights_) {
                weight /= sum;
            }
        }
        if (interval_.weights.empty() && !setup["keep_mean"].given()) {
            warn_if_distorted(setup);
        }
    }

    /// From lag 0.
    const std::vector<double>& by_lag() const { return weights_; }

    /// The sum of w(s) exp(-r s), which is 1 / R after Wallinga and Lipsitch (2007), and minus its
    /// slope in r.
    std::pair<double, double> transform(double r) const {
        if (is_whole_law_) {
            return law_transform(r);
        }
        double sum = 0;
        double slope = 0;
        for (std::size_t lag = 1; lag < weights_.size(); ++lag) {
            const double term = weights_[lag] * std::exp(-r * static_cast<double>(lag));
            sum += term;
            slope += term * static_cast<double>(lag);
        }
        return {sum, slope};
    }

private:
    std::pair<double, double> law_transform(double r) const {
        const double scale = interval_.sd * interval_.sd / interval_.mean;
        const double value = std::exp(-interval_.mean / scale * std::log1p(r * scale));
        return {value, value * interval_.mean / (1 + r * scale)};
    }

    /// The test is at a growth of e-fold in one mean interval, where R is between 2 and 2.7.
    /// Cutting off the tail moves R by up to 1% whatever the law, so the threshold is twice that.
    void warn_if_distorted(const Setup& setup) const {
        const double r = 1 / interval_.mean;
        const double error = law_transform(r).first / transform(r).first - 1;
        if (std::abs(error) > 0.02) {
            setup.warn("The serial interval is read at days 1, 2, ... alone, which distorts this "
                       "one: an R near 2 comes out " +
                       to_text(std::round(100 * std::abs(error))) +
                       (error > 0 ? "% too high" : "% too low") +
                       ". Write \"keep_mean: true\" to take its whole gamma law.");
        }
    }

    SerialInterval interval_;
    std::vector<double> weights_;
    bool is_whole_law_;
};

} // namespace cordon::curves
