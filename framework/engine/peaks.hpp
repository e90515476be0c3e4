// The highest value that each watched expression has reached.
#pragma once

#include "engine/lane_state.hpp"

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/lanes.hpp>

#include <cmath>

namespace cordon {

/// Its arrays are laid out [peak][lane].
struct Peaks {
    Peaks(LaneState& state, const std::vector<bool>& is_timed, double atol)
        : lanes(state.count()), timed(is_timed), least_rise(10 * atol),
          values(state.add(timed.size(), -infinity)), times(state.add(timed.size(), missing)),
          lows(state.add(timed.size(), infinity)), plateau(state.add(timed.size())) {}

    /// Takes in `offered`, in the lanes where `counted` is above zero. A tie keeps the earlier
    /// time, and an undefined value is passed over.
    void raise(const double* counted, const double* now, const double* offered) {
        for (std::size_t row = 0; row < timed.size(); ++row, offered += lanes) {
            double* const value = &values[row * lanes];
            double* const time = &times[row * lanes];
            double* const low = &lows[row * lanes];
            double* const flat = &plateau[row * lanes];
            const double least = least_rise;
            for_lanes(timed[row] ? lanes : 0, [&](std::size_t i) {
                const double x = offered[i];
                const double old_low = low[i];
                const double old_flat = flat[i];
                // Rounding errors add up to about 1e-12 of a value over a run's steps.
                const bool slight = x - value[i] <= least + 1e-12 * std::abs(x);
                const double new_flat =
                    (slight & ((old_flat > 0) | (now[i] >= time[i] + 1))) ? 1 : 0;
                flat[i] = ((counted[i] > 0) & (x > value[i])) ? new_flat : old_flat;
                low[i] = ((counted[i] > 0) & (x < old_low)) ? x : old_low;
            });
            for_lanes(lanes, [&](std::size_t i) {
                const double old_value = value[i];
                const double old_time = time[i];
                const double new_value = offered[i];
                const double new_time = now[i];
                const bool higher = (counted[i] > 0) & (new_value > old_value);
                value[i] = higher ? new_value : old_value;
                time[i] = higher ? new_time : old_time;
            });
        }
    }

    std::size_t lanes;
    const std::vector<bool>& timed; ///< For each peak, whether its day matters too.
    double least_rise;              ///< Less may be the solver's own error.
    LaneArray& values;
    LaneArray& times;
    // Kept for the timed peaks only:
    LaneArray& lows; ///< The lowest value.
    /// 1 if the value has levelled off: the day of its peak last moved by a day or more, for a rise
    /// that may be the solver's own error. That day then marks no event.
    LaneArray& plateau;
};

} // namespace cordon
