// Means of a daily series over windows, and the growth rate between two of them.
#pragma once

#include "common/calendar.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace cordon::seir {

/// The days that windows slide over: every day, or with `close_gaps` only those with a value. A
/// place is an index into them.
class Series {
public:
    Series(const Daily& daily, bool close_gaps) : calendar_days_(daily.size()) {
        const Extent extent(daily);
        for (std::size_t day = extent.begin; day < extent.end; ++day) {
            if (!close_gaps || !std::isnan(daily[day])) {
                days_.push_back(day);
                values_.push_back(daily[day]);
            }
        }
    }

    /// The places that a window holds. It may be cut short by either end of the series.
    struct Window {
        std::size_t begin = 0;
        std::size_t end = 0;
        std::size_t count = 0; ///< Of places with a value.
        double mean = missing; ///< Empty unless more than half the full width has values.
    };

    const std::vector<std::size_t>& days() const { return days_; }

    /// `width` places, of which `before` come before `place`.
    Window window(std::size_t place, std::size_t before, std::size_t width) const {
        Window window{place - std::min(place, before),
                      std::min(values_.size(), place + width - before)};
        double sum = 0;
        for (std::size_t index = window.begin; index < window.end; ++index) {
            if (!std::isnan(values_[index])) {
                sum += values_[index];
                ++window.count;
            }
        }
        window.mean = 2 * window.count > width ? sum / static_cast<double>(window.count) : missing;
        return window;
    }

    Daily centred_means(std::size_t width) const {
        Daily means(calendar_days_, missing);
        for (std::size_t place = 0; place < days_.size(); ++place) {
            means[days_[place]] = window(place, width / 2, width).mean;
        }
        return means;
    }

    /// The rate of the exponential whose means over the same days are in the same ratio. For two
    /// full windows this is the ratio's logarithm over their width.
    double exponential_rate(const Window& earlier, const Window& later) const {
        const double log_ratio = std::log(later.mean / earlier.mean);
        const std::size_t span = days_[later.end - 1] - days_[earlier.begin] + 1;
        double rate = 2 * log_ratio / static_cast<double>(span);
        if (earlier.count == later.count && 2 * later.count == span) {
            return rate;
        }
        // Newton's method. The slope is the distance between the windows' centres of weight. The
        // function is nearly linear, so failing to settle in 50 steps means that no rate fits.
        const auto origin = static_cast<double>(days_[later.begin]);
        for (int step = 0; step < 50; ++step) {
            const auto [log_before, centre_before] = moments(earlier, rate, origin);
            const auto [log_after, centre_after] = moments(later, rate, origin);
            const double change =
                (log_ratio - log_after + log_before) / (centre_after - centre_before);
            rate += change;
            if (std::abs(change) < 1e-13) {
                return rate;
            }
        }
        return missing;
    }

private:
    /// The logarithm of the mean of exp(rate t) over a window, and the mean t under that weight.
    std::pair<double, double> moments(const Window& window, double rate, double origin) const {
        double sum = 0;
        double moment = 0;
        for (std::size_t place = window.begin; place < window.end; ++place) {
            if (!std::isnan(values_[place])) {
                const double time = static_cast<double>(days_[place]) - origin;
                const double weight = std::exp(rate * time);
                sum += weight;
                moment += weight * time;
            }
        }
        return {std::log(sum / static_cast<double>(window.count)), moment / sum};
    }

    std::size_t calendar_days_;
    std::vector<std::size_t> days_;
    std::vector<double> values_;
};

} // namespace cordon::seir
