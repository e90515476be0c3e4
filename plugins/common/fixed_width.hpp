// For plugins that make many short loops over lanes, as those with groups do.
#pragma once

#include <cordon/sdk/lanes.hpp>

namespace cordon {

/// Calls `work(batch)`. In a full batch the compiler then knows the distance between rows, and a
/// loop needs no pointer to be worked out for each row that it touches.
template <class Work>
CORDON_INLINE void with_fixed_width(const Batch& batch, Work work) {
    with_lane_count(batch.lanes, [&](auto lanes) {
        Batch fixed = batch;
        fixed.lanes = lanes;
        work(fixed);
    });
}

} // namespace cordon
