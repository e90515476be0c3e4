// The setting `serial_interval`: the law of the days between one case and the next.
#pragma once

#include "gamma_law.hpp"

#include <cordon/sdk/setup.hpp>

#include <cmath>
#include <numeric>
#include <vector>

namespace cordon::cori {

inline constexpr const char* interval_example =
    "Write {mean: 4.7, sd: 2.9}, or weights from lag 0, such as [0, 0.2, 0.5, 0.3].";

inline std::vector<double> read_parametric(const Value& setting) {
    for (const Value& item : setting.items()) {
        if (item.key() != "mean" && item.key() != "sd") {
            item.refuse("a serial interval has no key \"" + item.key() + '"', interval_example);
        }
    }
    if (!setting["mean"].given() || !setting["sd"].given()) {
        setting.refuse("a serial interval needs both mean and sd", interval_example);
    }
    const double mean = setting["mean"].number();
    const double sd = setting["sd"].number();
    if (mean <= 1 || mean > 365) {
        setting["mean"].refuse("the mean must be above 1 day, and at most 365",
                               "For a shorter interval, give its weights as a list.");
    }
    if (sd < 0.01 || sd > 365) {
        setting["sd"].refuse("the standard deviation must be from 0.01 to 365 days");
    }
    return discretise_serial_interval(mean, sd);
}

/// As in EpiEstim, given weights are checked but never rescaled.
inline std::vector<double> read_weights(const Value& setting) {
    std::vector<double> weights;
    for (const Value& item : setting.items()) {
        if (item.number() < 0) {
            item.refuse("a weight cannot be negative");
        }
        if (weights.empty() && item.number() != 0) {
            item.refuse("the first weight is that of lag 0, and must be 0",
                        "If your weights start at one day, put a 0 before them.");
        }
        weights.push_back(item.number());
    }
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    if (std::abs(sum - 1) > 0.01 + 1e-12) {
        setting.refuse("the weights add up to " + to_text(std::round(sum * 1e6) / 1e6) + ", not 1",
                       "Divide each by their sum.");
    }
    return weights;
}

/// The weights by lag, from 0.
inline std::vector<double> read_serial_interval(const Value& setting) {
    if (setting.is_list()) {
        return read_weights(setting);
    }
    if (!setting.is_map()) {
        setting.refuse("this is not a serial interval", interval_example);
    }
    const bool only_weights = setting.items().size() == 1 && setting["weights"].is_list();
    return only_weights ? read_weights(setting["weights"]) : read_parametric(setting);
}

} // namespace cordon::cori
