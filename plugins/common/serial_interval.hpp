// The setting `serial_interval`: the law of the days between one case and the next.
#pragma once

#include <cordon/sdk/setup.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <cmath>
#include <numeric>
#include <vector>

namespace cordon {

inline constexpr const char* serial_interval_help =
    "The mean and sd of a gamma law, as {mean: 4.7, sd: 2.9}, or weights for days 0, 1, 2, ...";

/// Weights by lag from 0, or with none a gamma law, which each model puts on days as its paper
/// does.
struct SerialInterval {
    std::vector<double> weights{};
    double mean = missing;
    double sd = missing;

    explicit SerialInterval(const Value& setting) {
        if (setting.is_list()) {
            read_weights(setting);
        } else if (setting.is_map()) {
            read_law(setting);
        } else {
            setting.refuse("this is not a serial interval", example);
        }
    }

private:
    static constexpr const char* example =
        "Write {mean: 4.7, sd: 2.9}, or weights from lag 0, such as [0, 0.2, 0.5, 0.3].";

    void read_law(const Value& setting) {
        for (const Value& item : setting.items()) {
            if (item.key() != "mean" && item.key() != "sd") {
                item.refuse("a serial interval has no key \"" + item.key() + '"', example);
            }
        }
        if (!setting["mean"].given() || !setting["sd"].given()) {
            setting.refuse("a serial interval needs both mean and sd", example);
        }
        mean = setting["mean"].number();
        sd = setting["sd"].number();
        if (mean <= 1 || mean > 365) {
            setting["mean"].refuse("the mean must be above 1 day, and at most 365",
                                   "For a shorter interval, give its weights as a list.");
        }
        if (sd < 0.1 || sd > 365) {
            setting["sd"].refuse("the standard deviation must be from 0.1 to 365 days",
                                 "For a fixed interval, give its weights as a list.");
        }
    }

    void read_weights(const Value& setting) {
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
        if (weights.size() > limits::days.value()) {
            setting.refuse("the serial interval is over " + limits::days.describe(),
                           limits::days.remedy());
        }
        const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
        if (std::abs(sum - 1) > 0.01 + 1e-12) {
            setting.refuse("the weights add up to " + to_text(std::round(sum * 1e6) / 1e6) +
                               ", not 1",
                           "Divide each by their sum.");
        }
    }
};

} // namespace cordon
