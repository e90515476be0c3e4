// Single events by the direct method of Gillespie (1977), for a batch of runs. The caller decides
// how far each lane goes, since it knows of the switches that may come before an event.
#pragma once

#include "chance/event_sweep.hpp"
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

    /// Finds when each lane's next event is due if events come at `rate` from now on: the total, or
    /// a bound on it. Writes that time to `until`, or its limit if that is earlier.
    void schedule(const Crowd& crowd, const Clocks& clocks, const double* rate,
                  const double* limits, double* until);
    const double* due() const { return due_.data(); }
    /// Carries out the events that are due by `until`, in the lanes where `active` is not 0, and
    /// leaves the time to the caller. An event goes to a flow with the chance of that flow's rate
    /// in the last `add_up` over the scheduled rate, so under a bound it may go to none.
    /// Returns the lanes that have had over `most_events`.
    std::uint64_t fire(const Crowd& crowd, const Clocks& clocks, const double* until,
                       const double* active, double most_events);

    /// All of the above in one pass, for more than one lane and rates that are constant between
    /// events. A lane goes to its next event if that comes before its limit, its rates are sound,
    /// and it is not near `most_events`. Returns those lanes; the others stay as they are.
    /// `turn` counts calls in a row, with the same limits. An odd one may leave lanes out.
    std::uint64_t advance(const Crowd& crowd, const Clocks& clocks, const double* limits,
                          double most_events, int turn);

private:
    template <class Count>
    void apply(const EventSweep::Effect& effect, const Crowd& crowd, const double* levels,
               Count lanes) const;

    const Network& network_;
    std::size_t lanes_;
    std::uint32_t instruction_set_;
    const Samplers& samplers_;
    std::uint64_t key_;
    std::vector<EventSweep::Source> sources_; ///< The flows of people.
    std::vector<EventSweep::Effect> effects_; ///< In the order of their sources.
    LaneArray sums_;                          ///< Row k is the sum of the first k rates.
    LaneArray waits_, uniforms_, due_, levels_, ones_;
    WordArray streams_, positions_;
};

} // namespace cordon::chance
