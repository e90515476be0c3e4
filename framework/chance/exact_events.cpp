#include "chance/exact_events.hpp"

#include <algorithm>

namespace cordon::chance {

ExactEvents::ExactEvents(const Network& network, std::size_t lanes, std::uint32_t instruction_set,
                         std::uint64_t seed)
    : network_(network), lanes_(lanes), instruction_set_(instruction_set),
      samplers_(samplers_for(instruction_set)), key_(key_of(seed, Purpose::next_event)),
      counters_(network.flows.size()), sums_((network.people.size() + 1) * lanes),
      waits_(lanes_for(lanes)), uniforms_(waits_), ones_(lanes, 1.0), streams_(waits_.size()),
      positions_(streams_) {
    for (const std::size_t index : network.counters) {
        counters_[network.flows[index].counted].push_back(index);
    }
}

bool ExactEvents::add_up(const Crowd& crowd) {
    std::uint64_t found = 0;
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        const double* const population =
            crowd.population != nullptr ? crowd.population : ones_.data();
        std::uint64_t unsound = are_others_unsound(network_, crowd.rates, lanes);
        double* sum = sums_.data();
        for (const std::size_t index : network_.people) {
            const std::size_t from = network_.flows[index].from;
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

void ExactEvents::draw(const Crowd& crowd, const double* numbers) {
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        std::uint64_t* const streams = streams_.data();
        std::uint64_t* const positions = positions_.data();
        const double* const replicates = crowd.replicates;
        across(lanes, [&](std::size_t i) {
            streams[i] = stream_of(replicates[i]);
            positions[i] = as_integer(numbers[i]);
        });
    });
    samplers_.exponential({lanes_, key_, streams_.data(), positions_.data()}, waits_.data(),
                          uniforms_.data());
}

void ExactEvents::fire(const Crowd& crowd, const double* levels) {
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        std::size_t first = 0;
        std::size_t end = network_.people.size();
        if (lanes == 1) {
            const auto past = std::upper_bound(sums_.begin() + 1, sums_.end(), levels[0]);
            first = static_cast<std::size_t>(past - sums_.begin()) - 1;
            end = std::min(end, first + 1);
        }
        for (std::size_t place = first; place < end; ++place) {
            fire_flow(crowd, levels, place, lanes);
        }
    });
}

template <class Count>
CORDON_INLINE void ExactEvents::fire_flow(const Crowd& crowd, const double* levels,
                                          std::size_t place, Count lanes) const {
    const double* const low = &sums_[place * lanes];
    const double* const high = low + lanes;
    const double* const population = crowd.population;
    // `people(i)` is what a row gains in a lane in which this flow fires.
    const auto add = [&](std::size_t row, auto people) {
        if (row == outside) {
            return;
        }
        double* const state = crowd.states + row * lanes;
        const auto change = [&](auto changed) {
            across(lanes, [&](std::size_t i) {
                const double before = state[i];
                const double after = changed(before, i);
                state[i] = ((low[i] <= levels[i]) & (levels[i] < high[i])) ? after : before;
            });
        };
        if (population == nullptr) {
            change([&](double x, std::size_t i) { return x + people(i); });
        } else if (network_.whole[row] != 0) {
            change([&](double x, std::size_t i) {
                return (people_in(x, population[i]) + people(i)) / population[i];
            });
        } else {
            change([&](double x, std::size_t i) { return x + people(i) / population[i]; });
        }
    };
    const std::size_t index = network_.people[place];
    add(network_.flows[index].from, [](std::size_t) { return -1.0; });
    add(network_.flows[index].to, [](std::size_t) { return 1.0; });
    for (const std::size_t counter : counters_[index]) {
        const double* const weight = crowd.rates + counter * lanes;
        add(network_.flows[counter].from, [&](std::size_t i) { return -weight[i]; });
        add(network_.flows[counter].to, [&](std::size_t i) { return weight[i]; });
    }
}

} // namespace cordon::chance
