// Whole people for the events of a stochastic run.
#pragma once

#include "chance/samplers.hpp"
#include "engine/lane_state.hpp"
#include "engine/system.hpp"

#include <span>
#include <vector>

namespace cordon {

/// What one event takes from a state to another, in the states' unit.
struct Move {
    std::size_t from; ///< A row of the states, or FlowTable::outside.
    std::size_t to;
    double amount;
};

class EventDraws {
public:
    EventDraws(const System& system, LaneState& lanes)
        : system_(system), model_(*system.flows()), lanes_(lanes),
          samplers_(chance::samplers_for(system.instruction_set())), seed_(system.solver().seed) {}

    void reseed(std::uint64_t seed) { seed_ = seed; }
    /// Replaces the mean amounts of one event by draws: a multinomial from each state, and a
    /// Poisson from outside. A move between states that hold no people, such as a cost, stays.
    void draw(const cordon_batch& batch, std::size_t lane, std::span<Move> moves);
    /// After the event, rounds the states that hold people, which it may have set to anything.
    void round(const cordon_batch& batch, std::size_t lane);

private:
    void note_once(bool& noted, const char* text) const;

    const System& system_;
    const FlowModel& model_;
    LaneState& lanes_;
    const chance::Samplers& samplers_;
    std::uint64_t seed_;
    LaneArray& events_ = lanes_.add(1); ///< How many each run has had.
    /// For each state, what the event's earlier moves have taken: on average, and in people.
    std::vector<double> mean_taken_, taken_;
    bool noted_draws_ = false;
    bool noted_rounding_ = false;
};

} // namespace cordon
