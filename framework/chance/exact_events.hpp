// Single events by the direct method of Gillespie (1977), for a batch of runs. The caller keeps
// the time, since it knows of the switches that may come before an event.
#pragma once

#include "chance/rows.hpp"
#include "chance/streams.hpp"

namespace cordon::chance {

class ExactEvents {
public:
    /// The network must outlive it.
    ExactEvents(const Network& network, std::size_t lanes, std::uint32_t instruction_set,
                std::uint64_t seed);

    void reseed(std::uint64_t seed) { key_ = key_of(seed, Purpose::next_event); }

    /// Adds up the rates of the flows of people. One from an empty compartment counts as 0.
    /// False if a rate may be unsound in some lane.
    bool add_up(const Crowd& crowd);
    /// Their sum in each lane, in people a day.
    const double* total() const { return &sums_[network_.people.size() * lanes_]; }

    /// Draws for the event of each lane that has this number in its run, from 0 to below 2^52.
    void draw(const Crowd& crowd, const double* numbers);
    /// The integral of the total rate from the last event to this one: an exponential of mean 1.
    const double* waits() const { return waits_.data(); }
    const double* uniforms() const { return uniforms_.data(); }

    /// The rates of the last `add_up` lie end to end from 0 to the total. In each lane, moves one
    /// person along the flow in which `levels` falls, or nobody if it is past the total.
    void fire(const Crowd& crowd, const double* levels);

private:
    template <class Count>
    void fire_flow(const Crowd& crowd, const double* levels, std::size_t place, Count lanes) const;

    const Network& network_;
    std::size_t lanes_;
    std::uint32_t instruction_set_;
    const Samplers& samplers_;
    std::uint64_t key_;
    /// For each flow of people, the counters that follow it.
    std::vector<std::vector<std::size_t>> counters_;
    LaneArray sums_; ///< Row k is the sum of the first k rates.
    LaneArray waits_, uniforms_, ones_;
    WordArray streams_, positions_;
};

} // namespace cordon::chance
