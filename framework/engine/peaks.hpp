// The highest value that each watched expression has reached.
#pragma once

#include "core/lanes.hpp"

#include <cordon/sdk/lanes.hpp>

#include <cstddef>

namespace cordon {

struct Peaks {
    Peaks(std::size_t count, std::size_t lane_count)
        : lanes(lane_count), values(count * lane_count), times(values) {}

    /// Takes in `offered`, in the lanes where `counted` is above zero. A tie keeps the earlier
    /// time, and an undefined value is passed over.
    void raise(const double* counted, const double* now, const double* offered) {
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
    LaneArray values; ///< Laid out [peak][lane].
    LaneArray times;
};

} // namespace cordon
