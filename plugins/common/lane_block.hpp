// For plugins that loop over many groups. A batch is taken a few lanes at a time, so that sums over
// the groups stay in registers and the groups' rows in the first-level cache.
#pragma once

#include <cordon/sdk/lanes.hpp>

#include <array>
#include <cstddef>
#include <cstring>

namespace cordon {

inline constexpr std::size_t block_lanes = CORDON_LANE_MULTIPLE;

/// A number for each lane of a block.
struct alignas(64) PerLane {
    std::array<double, block_lanes> cells{};

    double& operator[](const Lane& lane) { return cells[lane.index]; }
    double operator[](const Lane& lane) const { return cells[lane.index]; }
};

struct LaneBlock {
    Batch batch;
    std::size_t first;

    /// Writes one row of the output.
    void put(std::size_t row, const PerLane& values) const {
        std::memcpy(batch.out + row * batch.lanes + first, values.cells.data(),
                    sizeof values.cells);
    }

    /// Calls `body(const Lane&)` for each lane, with `index` counting from the block's start.
    template <class Body>
    CORDON_INLINE void each(Body body) const {
#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wpass-failed"
#pragma clang loop vectorize(assume_safety) unroll(disable)
#else
// Left to itself, GCC would unroll so short a loop first, and then fail to vectorise it.
#pragma GCC ivdep
#pragma GCC unroll 4
#endif
        for (std::size_t index = 0; index < block_lanes; ++index) {
            Lane lane = batch.lane(first + index);
            lane.index = index;
            body(lane);
        }
#if defined(__clang__)
#pragma clang diagnostic pop
#endif
    }
};

/// Calls `work(const LaneBlock&)` for each block of the batch.
template <class Work>
CORDON_INLINE void for_blocks(Batch batch, Work work) {
    // In a full batch the compiler knows the distance between rows, and needs no pointer to each.
    with_lane_count(batch.lanes, [&](auto lanes) {
        batch.lanes = lanes;
        for (std::size_t first = 0; first < lanes; first += block_lanes) {
            work(LaneBlock{batch, first});
        }
    });
}

} // namespace cordon
