// The highest value that each watched expression has reached.
#pragma once

#include "core/lanes.hpp"

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/lanes.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace cordon {

struct Peaks {
    /// `timed` says for each peak whether its day matters too.
    Peaks(const std::vector<bool>& timed, std::size_t lane_count, double atol)
        : lanes(lane_count), least_rise(10 * atol), values(timed.size() * lane_count),
          times(values), lows(values), level(values) {
        for (std::size_t row = 0; row < timed.size(); ++row) {
            if (timed[row]) {
                timed_rows.push_back(row);
            }
        }
    }

    void reset(std::size_t lane) {
        for (std::size_t cell = lane; cell < values.size(); cell += lanes) {
            values[cell] = -infinity;
            times[cell] = missing;
            lows[cell] = infinity;
            level[cell] = 0;
        }
    }

    /// Takes in `offered`, in the lanes where `counted` is above zero. A tie keeps the earlier
    /// time, and an undefined value is passed over.
    void raise(const double* counted, const double* now, const double* offered) {
        for (const std::size_t row : timed_rows) {
            const std::size_t first = row * lanes;
            const double* const value = &values[first];
            const double* const time = &times[first];
            double* const low = &lows[first];
            double* const flat = &level[first];
            const double least = least_rise;
            for_lanes(lanes, [&](std::size_t i) {
                const double x = offered[first + i];
                const double old_low = low[i];
                const double old_flat = flat[i];
                // Rounding errors add up to about 1e-12 of a value over a run's steps.
                const bool slight = x - value[i] <= least + 1e-12 * std::abs(x);
                const double new_flat =
                    (slight & ((old_flat > 0) | (now[i] >= time[i] + 1))) ? 1 : 0;
                flat[i] = ((counted[i] > 0) & (x > value[i])) ? new_flat : old_flat;
                low[i] = ((counted[i] > 0) & (x < old_low)) ? x : old_low;
            });
        }
        for (std::size_t first = 0; first < values.size(); first += lanes) {
            double* const value = &values[first];
            double* const time = &times[first];
            for_lanes(lanes, [&](std::size_t i) {
                const double old_value = value[i];
                const double old_time = time[i];
                const double new_value = offered[first + i];
                const double new_time = now[i];
                const bool higher = (counted[i] > 0) & (new_value > old_value);
                value[i] = higher ? new_value : old_value;
                time[i] = higher ? new_time : old_time;
            });
        }
    }

    std::size_t lanes;
    double least_rise; ///< Less may be the solver's own error.
    std::vector<std::size_t> timed_rows;
    LaneArray values; ///< Laid out [peak][lane].
    LaneArray times;
    // Of the timed peaks:
    LaneArray lows;  ///< The lowest value.
    LaneArray level; ///< 1 if the peak last moved by a day or more for a rise that is mere noise.
};

} // namespace cordon
