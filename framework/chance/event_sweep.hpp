// One exact event in each lane, in a single pass: what `ExactEvents::advance` hands to vector code.
#pragma once

#include "chance/network.hpp"

namespace cordon::chance {

/// Where each run stands between two events; a row each. An event comes when the integral of the
/// total rate reaches an exponential draw. That integral is `spent` at the time `since`, and from
/// then on grows at `rate`.
struct Clocks {
    double* time;
    double* events; ///< How many it has had.
    double* spent;
    double* since;
    double* rate; ///< It has no meaning while `since` is the time.
};

/// Rounding may leave nothing of a wait. This much is kept, so that 0 / 0 cannot come of it.
inline constexpr double least_wait = 1e-18;

struct EventSweep {
    struct Source {
        std::size_t flow;
        std::size_t state; ///< Or `outside`.
    };
    /// What the flow at a place among the sources adds to a state.
    struct Effect {
        std::size_t place;
        std::size_t state;
        std::size_t counter; ///< The flow whose rate is the amount, or `outside` for one person.
        double sign;
        bool is_whole;
    };

    std::size_t lanes;
    std::uint64_t key;
    const Source* sources;
    std::size_t source_count;
    const Effect* effects;
    std::size_t effect_count;
    Crowd crowd;
    Clocks clocks;
    const double* limits;
    double most_events;
    /// Counts sweeps in a row. An even one also draws for the next, which only moves the lanes that
    /// have had an odd number of events.
    int turn;
    // Scratch: a row for each source, after one of zeros; and two rows each.
    double* sums;
    double* waits;
    double* uniforms;
};

} // namespace cordon::chance
