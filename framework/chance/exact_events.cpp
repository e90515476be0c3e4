#include "chance/exact_events.hpp"

#include <algorithm>
#include <span>

namespace cordon::chance {

ExactEvents::ExactEvents(const Network& network, std::size_t lanes, std::uint32_t instruction_set,
                         std::uint64_t seed)
    : network_(network), lanes_(lanes), instruction_set_(instruction_set),
      samplers_(samplers_for(instruction_set)), key_(key_of(seed, Purpose::next_event)),
      sums_((network.people.size() + 1) * lanes), waits_(lanes_for(2 * lanes)), uniforms_(waits_),
      due_(lanes), levels_(lanes), ones_(lanes, 1.0), streams_(waits_.size()),
      positions_(streams_) {
    std::vector<std::vector<std::size_t>> counters(network.flows.size());
    for (const std::size_t index : network.counters) {
        counters[network.flows[index].counted].push_back(index);
    }
    const auto add_effects = [&](const Flow& flow, std::size_t counter) {
        for (const auto& [state, sign] : {std::pair(flow.from, -1.0), {flow.to, 1.0}}) {
            if (state != outside) {
                effects_.push_back(
                    {sources_.size(), state, counter, sign, network.whole[state] != 0});
            }
        }
    };
    for (const std::size_t index : network.people) {
        add_effects(network.flows[index], outside);
        for (const std::size_t counter : counters[index]) {
            add_effects(network.flows[counter], counter);
        }
        sources_.push_back({index, network.flows[index].from});
    }
}

bool ExactEvents::add_up(const Crowd& crowd) {
    std::uint64_t found = 0;
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        const double* const population =
            crowd.population != nullptr ? crowd.population : ones_.data();
        std::uint64_t unsound = are_others_unsound(network_, crowd.rates, lanes);
        double* sum = sums_.data();
        for (const auto& [index, from] : sources_) {
            const double* const size = from != outside ? crowd.states + from * lanes : ones_.data();
            const double* const rate = crowd.rates + index * lanes;
            double* const next = sum + lanes;
            across(lanes, [&](std::size_t i) {
                const double people = rate[i] * population[i];
                unsound |= is_unsound(people);
                next[i] = sum[i] + (((people > 0) & (size[i] > 0)) ? people : 0);
            });
            sum = next;
        }
        found = unsound;
    });
    return found == 0;
}

void ExactEvents::schedule(const Crowd& crowd, const Clocks& clocks, const double* rate,
                           const double* limits, double* until) {
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        std::uint64_t* const streams = streams_.data();
        std::uint64_t* const positions = positions_.data();
        const double* const replicates = crowd.replicates;
        const double* const numbers = clocks.events;
        across(lanes, [&](std::size_t i) {
            streams[i] = stream_of(replicates[i]);
            positions[i] = as_integer(numbers[i]);
        });
    });
    samplers_.exponential({lanes_, key_, streams_.data(), positions_.data()}, waits_.data(),
                          uniforms_.data());
    with_lanes(instruction_set_, lanes_, [&, clock = clocks](auto lanes) {
        const double* const wait = waits_.data();
        double* const due = due_.data();
        across(lanes, [&](std::size_t i) {
            // A clock whose rate stays the same is left alone, so a stop changes no digit.
            const double time = clock.time[i];
            const double since = clock.since[i];
            const double from = rate[i] == clock.rate[i] ? since : time;
            const double spent = clock.spent[i] + clock.rate[i] * (from - since);
            const double left = wait[i] - spent;
            const double next = from + (left > least_wait ? left : least_wait) / rate[i];
            clock.spent[i] = spent;
            clock.since[i] = from;
            clock.rate[i] = rate[i];
            due[i] = next > time ? next : time;
            until[i] = due[i] < limits[i] ? due[i] : limits[i];
        });
    });
}

std::uint64_t ExactEvents::fire(const Crowd& crowd, const Clocks& clocks, const double* until,
                                const double* active, double most_events) {
    std::uint64_t exhausted = 0;
    with_lanes(instruction_set_, lanes_, [&, clock = clocks](auto lanes) {
        const double* const due = due_.data();
        const double* const uniform = uniforms_.data();
        double* const levels = levels_.data();
        std::uint64_t bits = 0;
        // The rates lie end to end from 0, and the flow in which a lane's level falls is its event.
        across(lanes, [&, most = most_events](std::size_t i) {
            const bool fires = (until[i] >= due[i]) & (active[i] != 0);
            const double since = clock.since[i];
            const double spent = clock.spent[i];
            levels[i] =
                fires ? uniform[i] * clock.rate[i] : std::numeric_limits<double>::infinity();
            clock.since[i] = fires ? due[i] : since;
            clock.spent[i] = fires ? 0 : spent;
            clock.events[i] += fires ? 1 : 0;
            bits |= static_cast<std::uint64_t>(clock.events[i] > most) << i;
        });
        exhausted = bits;
        std::span<const EventSweep::Effect> effects = effects_;
        if (lanes == 1) {
            const auto past = std::upper_bound(sums_.begin(), sums_.end(), levels[0]);
            const auto place = static_cast<std::size_t>(past - sums_.begin()) - 1;
            const auto [first, last] = std::equal_range(
                effects.begin(), effects.end(), EventSweep::Effect{place, 0, 0, 0, false},
                [](const auto& one, const auto& other) { return one.place < other.place; });
            effects = {first, last};
        }
        for (const EventSweep::Effect& effect : effects) {
            apply(effect, crowd, levels, lanes);
        }
    });
    return exhausted;
}

template <class Count>
CORDON_INLINE void ExactEvents::apply(const EventSweep::Effect& effect, const Crowd& crowd,
                                      const double* levels, Count lanes) const {
    const double* const low = &sums_[effect.place * lanes];
    const double* const high = low + lanes;
    const double* const population = crowd.population;
    const double* const amount =
        effect.counter != outside ? crowd.rates + effect.counter * lanes : ones_.data();
    const double sign = effect.sign;
    double* const state = crowd.states + effect.state * lanes;
    const auto change = [&](auto changed) {
        across(lanes, [&](std::size_t i) {
            const double before = state[i];
            const double after = changed(before, sign * amount[i], i);
            state[i] = ((low[i] <= levels[i]) & (levels[i] < high[i])) ? after : before;
        });
    };
    if (population == nullptr) {
        change([](double x, double gain, std::size_t) { return x + gain; });
    } else if (effect.is_whole) {
        change([&](double x, double gain, std::size_t i) {
            return (people_in(x, population[i]) + gain) / population[i];
        });
    } else {
        change([&](double x, double gain, std::size_t i) { return x + gain / population[i]; });
    }
}

std::uint64_t ExactEvents::advance(const Crowd& crowd, const Clocks& clocks, const double* limits,
                                   double most_events, int turn) {
    std::uint64_t unsound = 0;
    if (!network_.counters.empty()) {
        with_lanes(instruction_set_, lanes_,
                   [&](auto lanes) { unsound = are_others_unsound(network_, crowd.rates, lanes); });
    }
    if (unsound != 0) {
        return 0;
    }
    return samplers_.next_events({lanes_, key_, sources_.data(), sources_.size(), effects_.data(),
                                  effects_.size(), crowd, clocks, limits, most_events, turn,
                                  sums_.data(), waits_.data(), uniforms_.data()});
}

} // namespace cordon::chance
