// Who moves where in a model, without the rates.
#pragma once

#include <cordon/abi/flows.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace cordon::chance {

inline constexpr std::size_t outside = CORDON_OUTSIDE;

/// As `cordon_flow`, in abi/flows.h.
struct Flow {
    enum class Kind : std::uint8_t {
        people = CORDON_FLOW_PEOPLE,
        steady = CORDON_FLOW_STEADY,
        counter = CORDON_FLOW_COUNTER
    };

    Kind kind;
    std::size_t from;
    std::size_t to;
    std::size_t counted = 0;
};

struct Network {
    Network(std::size_t state_count, std::vector<Flow> all);

    std::size_t state_count() const { return whole.size(); }
    /// A steady flow that touches a state which people leave, or a counter that takes from one, if
    /// any. It would leave fractions or debts of people there, so such a network cannot run.
    std::optional<std::size_t> flow_of_fractions() const;

    std::vector<Flow> flows;
    /// The indices of the flows of each kind.
    std::vector<std::size_t> people, steady, counters;
    /// For each state, the flows by which people leave it.
    std::vector<std::vector<std::size_t>> exits;
    /// For each state, 1 if it holds whole people: they leave it, or they alone enter it.
    std::vector<std::uint8_t> whole;
};

/// The runs that a kernel moves. Arrays are laid out [row][lane], and the lanes are one or a
/// multiple of CORDON_LANE_MULTIPLE, up to 64.
struct Crowd {
    double* states;
    const double* rates; ///< A row for each flow, in the states' unit a day.
    /// How many people 1 of a state stands for, or null if the states count people.
    const double* population;
    const double* replicates;
};

/// A rate that is under 0 by no more than this, in people a day, is a rounding error and counts as
/// 0. The difference of two flows of a million people a day may be out by 2e-10.
inline constexpr double rate_slack = 1e-9;

/// The people in a state that holds whole ones.
constexpr double people_in(double state, double population) {
    return (state * population + 0x1.8p52) - 0x1.8p52;
}

} // namespace cordon::chance
