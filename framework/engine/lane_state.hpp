// The runs that are under way, side by side in arrays laid out [row][lane].
#pragma once

#include "core/lanes.hpp"
#include "engine/run_state.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>
#include <bit>
#include <deque>
#include <type_traits>
#include <utility>

namespace cordon {

/// A set of lanes, a bit each.
using LaneMask = std::uint64_t;

constexpr LaneMask lane_bit(std::size_t lane) { return LaneMask{1} << lane; }

constexpr LaneMask all_lanes(std::size_t count) { return ~LaneMask{0} >> (64 - count); }

/// Calls `body(lane)` for each lane of the set, in order.
template <class Body>
void for_each_lane(LaneMask lanes, Body body) {
    for (; lanes != 0; lanes &= lanes - 1) {
        body(static_cast<std::size_t>(std::countr_zero(lanes)));
    }
}

/// The lanes for which `holds(lane)`, in a loop that vectorises.
template <class Count, class Holds>
CORDON_INLINE LaneMask lanes_where(Count lanes, Holds holds) {
    LaneMask bits = 0;
    for_lanes(lanes, [&](std::size_t i) { bits |= static_cast<LaneMask>(holds(i)) << i; });
    return bits;
}

/// The width of a batch that holds one run, whose loops go across rows instead.
using SingleLane = std::integral_constant<std::size_t, 1>;

/// The most lanes that a batch has. Only Runge-Kutta steps of a small model use so many.
inline constexpr std::size_t most_lanes = 64;

/// Calls `work(lanes)`, with that width as a constant, so that short loops unroll.
template <class Work>
CORDON_INLINE void with_lanes(std::size_t lanes, Work work) {
    if (lanes == most_lanes) {
        work(std::integral_constant<std::size_t, most_lanes>());
    } else {
        work(lanes);
    }
}

/// The same, and for a single lane too.
template <class Work>
CORDON_INLINE void with_width(std::size_t lanes, Work work) {
    if (lanes == 1) {
        work(SingleLane());
    } else {
        with_lanes(lanes, work);
    }
}

/// Consecutive rows.
struct RowSpan {
    std::size_t first;
    std::size_t count;
};

/// Adds a row to spans that end at or before it.
inline void append_row(std::vector<RowSpan>& spans, std::size_t row) {
    if (spans.empty() || spans.back().first + spans.back().count != row) {
        spans.push_back({row, 0});
    }
    ++spans.back().count;
}

/// Calls `body(row, lane)` for these rows, in loops that vectorise.
template <class Count, class Body>
CORDON_INLINE void for_rows(Count lanes, RowSpan rows, Body body) {
    if constexpr (std::is_same_v<Count, SingleLane>) {
        for_each_cell(rows.count, [&](std::size_t i) { body(rows.first + i, std::size_t{0}); });
    } else if constexpr (std::is_integral_v<Count>) {
        // A width that is not a constant goes a vector at a time, so that the inner loop vanishes.
        for (std::size_t first = 0; first < lanes; first += CORDON_LANE_MULTIPLE) {
            for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
#if defined(__clang__)
#pragma clang loop vectorize(assume_safety) unroll(disable)
#else
#pragma GCC ivdep
#pragma GCC unroll 1 // It would else be unrolled before it is vectorised.
#endif
                for (std::size_t i = 0; i < CORDON_LANE_MULTIPLE; ++i) {
                    body(row, first + i);
                }
            }
        }
    } else {
        for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
            for_lanes(lanes, [&](std::size_t lane) { body(row, lane); });
        }
    }
}

/// Copies one row in the lanes where `chosen` is not zero.
template <class Count>
CORDON_INLINE void copy_lanes(Count lanes, const double* chosen, const double* from, double* to) {
    for_lanes(lanes, [&](std::size_t i) {
        // Loading both first lets the compiler blend them, with no branch.
        const double offered = from[i];
        const double kept = to[i];
        to[i] = chosen[i] != 0 ? offered : kept;
    });
}

template <class Count>
CORDON_INLINE void fill_lanes(Count lanes, const double* chosen, double value, double* to) {
    for_lanes(lanes, [&](std::size_t i) {
        const double kept = to[i];
        to[i] = chosen[i] != 0 ? value : kept;
    });
}

/// Copies so many rows in the lanes where `chosen` is not zero.
template <class Count>
CORDON_INLINE void copy_rows(Count lanes, std::size_t rows, const double* chosen,
                             const double* from, double* to) {
    if (lanes == 1) {
        std::copy_n(from, *chosen != 0 ? rows : 0, to);
        return;
    }
    for_rows(lanes, {0, rows}, [&](std::size_t row, std::size_t i) {
        const double offered = from[row * lanes + i];
        const double kept = to[row * lanes + i];
        to[row * lanes + i] = chosen[i] != 0 ? offered : kept;
    });
}

/// Whatever a run carries from one step to the next must lie in an array from `add`, for only those
/// are reset, saved and restored. Any other array in the engine is scratch within one step.
class LaneState {
    /// The array may be swapped or grow; only its first `cells` are a run's own.
    struct Kept {
        LaneArray* array;
        std::size_t cells;
        double initial;
    };
    std::size_t count_;
    std::deque<LaneArray> arrays_; ///< Declared before the references below, which lead into it.
    std::vector<Kept> kept_;
    std::vector<RunState*> runs_;
    LaneArray active_;
    LaneMask occupied_ = 0;
    LaneMask cleared_ = 0; ///< By `reset_all`, and not used since.

public:
    LaneState(std::size_t count, std::size_t state_rows)
        : count_(count), runs_(count), active_(count), time(add(1)), states(add(state_rows)) {}
    LaneState(const LaneState&) = delete;
    LaneState& operator=(const LaneState&) = delete;

    /// Rows that each run starts with at `initial`. The caller may append scratch to the array.
    LaneArray& add(std::size_t rows, double initial = 0) {
        LaneArray& array = arrays_.emplace_back(rows * count_, initial);
        if (rows > 0) {
            kept_.push_back({&array, array.size(), initial});
        }
        return array;
    }

    std::size_t count() const { return count_; }
    LaneMask occupied() const { return occupied_; }
    /// The same for vector code: 1 or 0 for each lane.
    const double* active() const { return active_.data(); }
    /// The run that a lane holds, or held last.
    RunState& run(std::size_t lane) const { return *runs_[lane]; }

    /// Where a row from `add` lies. Its array may be swapped, so its address may change.
    struct Row {
        LaneArray* array;
        std::size_t offset;

        double* cells() const { return array->data() + offset; }
    };
    std::vector<Row> rows() const {
        std::vector<Row> all;
        for (const Kept& kept : kept_) {
            for (std::size_t offset = 0; offset < kept.cells; offset += count_) {
                all.push_back({kept.array, offset});
            }
        }
        return all;
    }

    void reset(std::size_t lane) {
        if ((std::exchange(cleared_, cleared_ & ~lane_bit(lane)) & lane_bit(lane)) == 0) {
            for_cells(lane, [](double& cell, double initial) { cell = initial; });
        }
    }
    /// Resets every lane ahead of its `reset`, which must follow before any step. Whole rows are
    /// far quicker to fill than one lane of each.
    void reset_all() {
        for (const Kept& kept : kept_) {
            std::fill_n(kept.array->data(), kept.cells, kept.initial);
        }
        cleared_ = all_lanes(count_);
    }
    /// Puts a run in a lane, with what it has saved, if anything.
    void load(std::size_t lane, RunState& run) {
        runs_[lane] = &run;
        active_[lane] = 1;
        occupied_ |= lane_bit(lane);
        if (const double* next = run.saved.data(); !run.saved.empty()) {
            cleared_ &= ~lane_bit(lane);
            for_cells(lane, [&](double& cell, double /*initial*/) { cell = *next++; });
        }
    }
    void release(std::size_t lane) {
        run(lane).day = time[lane];
        active_[lane] = 0;
        occupied_ &= ~lane_bit(lane);
    }
    void pause(std::size_t lane) {
        run(lane).saved.clear();
        for_cells(lane, [&](double cell, double /*initial*/) { run(lane).saved.push_back(cell); });
        release(lane);
    }
    void fail(std::size_t lane, std::string reason) {
        run(lane).fail(std::move(reason));
        release(lane);
    }

    LaneArray& time;
    LaneArray& states; ///< The model's, and then the metrics' integrals.

private:
    template <class Visit>
    void for_cells(std::size_t lane, Visit visit) {
        for (const Kept& kept : kept_) {
            double* const cells = kept.array->data();
            for (std::size_t cell = lane; cell < kept.cells; cell += count_) {
                visit(cells[cell], kept.initial);
            }
        }
    }
};

} // namespace cordon
