// Loops over one row of a batch, which may have a single lane.
#pragma once

#include "chance/network.hpp"
#include "chance/samplers.hpp"
#include "core/lanes.hpp"

#include <cordon/sdk/lanes.hpp>

#include <cmath>
#include <limits>

namespace cordon::chance {

/// The width of a full batch. The samplers' lists of unfinished draws fill better than with
/// `usual_lanes`, and a step keeps few arrays.
inline constexpr std::size_t full_lanes = 64;

using OneLane = std::integral_constant<std::size_t, 1>;
using WordArray = std::vector<std::uint64_t, CacheAligned<std::uint64_t>>;

/// Calls `body(lane)` for each lane.
template <class Count, class Body>
CORDON_INLINE void across(Count lanes, Body body) {
    if constexpr (std::is_same_v<Count, OneLane>) {
        body(0);
    } else {
        for_lanes(lanes, body);
    }
}

/// Runs `work(lanes)`, compiled for an instruction set and with the usual counts as constants.
template <class Work>
void with_lanes(std::uint32_t instruction_set, std::size_t lanes, Work work) {
    with_instructions(instruction_set, [&] {
        if (lanes == full_lanes) {
            work(std::integral_constant<std::size_t, full_lanes>());
        } else if (lanes == 1) {
            work(OneLane());
        } else {
            work(lanes);
        }
    });
}

/// 1 unless a number of people, or of people a day, is one that can be drawn.
CORDON_INLINE std::uint64_t is_unsound(double people) {
    return static_cast<std::uint64_t>(!((people >= -rate_slack) & (people <= most_people)));
}

/// A rate that the samplers can take, whatever it was.
CORDON_INLINE double drawable(double rate) {
    const double above = rate > 0 ? rate : 0;
    return above < most_people ? above : most_people;
}

/// Whether the rates of the counters and the steady flows may be at fault in any lane: not finite,
/// or adding a fraction to a state that holds whole people.
template <class Count>
CORDON_INLINE std::uint64_t are_others_unsound(const Network& network, const double* rates,
                                               Count lanes) {
    std::uint64_t found = 0;
    for (const std::vector<std::size_t>* kind : {&network.counters, &network.steady}) {
        for (const std::size_t index : *kind) {
            const double* const rate = rates + index * lanes;
            const std::size_t to = network.flows[index].to;
            if (to != outside && network.whole[to] != 0) {
                across(lanes, [&](std::size_t i) {
                    found |= is_unsound(rate[i]) |
                             static_cast<std::uint64_t>(rate[i] != people_in(rate[i], 1));
                });
            } else {
                across(lanes, [&](std::size_t i) {
                    found |= static_cast<std::uint64_t>(
                        !(std::abs(rate[i]) <= std::numeric_limits<double>::max()));
                });
            }
        }
    }
    return found;
}

} // namespace cordon::chance
