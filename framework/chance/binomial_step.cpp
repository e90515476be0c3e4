#include "chance/binomial_step.hpp"

#include <algorithm>

namespace cordon::chance {

BinomialStep::BinomialStep(const Network& network, std::size_t lanes, std::uint32_t instruction_set,
                           std::uint64_t seed, bool daily)
    : network_(network), lanes_(lanes), instruction_set_(instruction_set),
      samplers_(samplers_for(instruction_set)), seed_(seed), daily_(daily),
      moved_(network.flows.size() * lanes), change_(network.state_count() * lanes),
      ones_(lanes, 1.0) {
    const auto padded = [&](std::size_t rows) { return rows * lanes + draw_padding; };
    for (std::size_t row = 0; row < network.state_count(); ++row) {
        if (!network.exits[row].empty()) {
            sources_.push_back(row);
        }
    }
    std::ranges::stable_sort(sources_, std::greater(),
                             [&](std::size_t row) { return network.exits[row].size(); });
    // The last round is empty.
    rounds_.resize(sources_.empty() ? 1 : network.exits[sources_.front()].size() + 1);
    for (const std::size_t row : sources_) {
        for (Round* round = rounds_.data(); const std::size_t flow : network.exits[row]) {
            (round++)->flows.push_back(flow);
        }
    }
    for (Round& round : rounds_) {
        round.rate = round.tail = LaneArray(padded(round.flows.size()));
    }
    std::ranges::copy_if(network.people, std::back_inserter(arrivals_),
                         [&](std::size_t flow) { return network.flows[flow].from == outside; });
    size_ = hazard_ = leaving_ = unassigned_ = LaneArray(padded(sources_.size()));
    means_ = drawn_ = LaneArray(padded(std::max(sources_.size(), arrivals_.size())));
    streams_ = positions_ = WordArray(drawn_.size());
}

bool BinomialStep::prepare(const Crowd& crowd, const Steps& steps) {
    std::uint64_t unsound = 0;
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        unsound = gather_rates(crowd, lanes) | find_hazards(crowd, steps, lanes) |
                  are_others_unsound(network_, crowd.rates, lanes);
    });
    return unsound == 0;
}

/// Sums from the last exit back, so that each tail has all its digits.
template <class Count>
CORDON_INLINE std::uint64_t BinomialStep::gather_rates(const Crowd& crowd, Count lanes) {
    const double* const population = population_of(crowd);
    std::uint64_t unsound = 0;
    for (std::size_t place = rounds_.size() - 1; place-- > 0;) {
        Round& round = rounds_[place];
        const Round& next = rounds_[place + 1];
        for (std::size_t source = 0; source < round.flows.size(); ++source) {
            const double* const given = crowd.rates + round.flows[source] * lanes;
            double* const rate = &round.rate[source * lanes];
            double* const tail = &round.tail[source * lanes];
            const double* const later =
                next.tail.data() + std::min(source, next.flows.size()) * lanes;
            if (source < next.flows.size()) {
                across(lanes, [&](std::size_t i) {
                    const double people = given[i] * population[i];
                    unsound |= is_unsound(people);
                    rate[i] = drawable(people);
                    tail[i] = drawable(people) + later[i];
                });
            } else {
                across(lanes, [&](std::size_t i) {
                    const double people = given[i] * population[i];
                    unsound |= is_unsound(people);
                    tail[i] = drawable(people);
                });
            }
        }
    }
    return unsound;
}

template <class Count>
CORDON_INLINE std::uint64_t BinomialStep::find_hazards(const Crowd& crowd, const Steps& steps,
                                                       Count lanes) {
    const double* const population = population_of(crowd);
    const double* const length = steps.length;
    std::uint64_t unsound = 0;
    for (std::size_t source = 0; source < sources_.size(); ++source) {
        const double* const state = crowd.states + sources_[source] * lanes;
        double* const size = &size_[source * lanes];
        double* const mean = &hazard_[source * lanes];
        const double* const total = &rounds_.front().tail[source * lanes];
        across(lanes, [&](std::size_t i) {
            const double people = people_in(state[i], population[i]);
            unsound |= is_unsound(people);
            size[i] = length[i] > 0 ? drawable(people) : 0;
            mean[i] = total[i] * length[i];
        });
    }
    const double* const size = size_.data();
    double* const hazard = hazard_.data();
    const std::size_t cells = lanes_for(sources_.size() * lanes);
    if (daily_) {
        for_lanes(cells, [&](std::size_t i) {
            const double staying = size[i] - hazard[i];
            unsound |= static_cast<std::uint64_t>((size[i] > 0) & (staying < -1e-9 * size[i]));
            hazard[i] = staying > 0 ? staying : 0;
        });
    } else {
        for_lanes(cells, [&](std::size_t i) { hazard[i] /= size[i] > 1 ? size[i] : 1; });
    }
    for (std::size_t arrival = 0; arrival < arrivals_.size(); ++arrival) {
        const double* const given = crowd.rates + arrivals_[arrival] * lanes;
        double* const mean = &means_[arrival * lanes];
        across(lanes, [&](std::size_t i) {
            const double people = given[i] * population[i];
            unsound |= is_unsound(people) | is_unsound(people * length[i]);
            mean[i] = drawable(people * length[i]);
        });
    }
    return unsound;
}

/// For so many rows of draws, the first of which is draw `first` of its step.
template <class Count>
CORDON_INLINE Counters BinomialStep::counters(Purpose purpose, std::size_t first, std::size_t rows,
                                              const double* step_numbers, Count lanes) {
    std::uint64_t* const positions = positions_.data();
    for (std::size_t row = 0; row < rows; ++row) {
        across(lanes, [&](std::size_t i) {
            positions[row * lanes + i] = position_of(step_numbers[i], first + row);
        });
    }
    return {rows * lanes, key_of(seed_, purpose), streams_.data(), positions};
}

void BinomialStep::move(const Crowd& crowd, const Steps& steps) {
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        std::uint64_t* const streams = streams_.data();
        const double* const replicates = crowd.replicates;
        const double* const part = steps.part;
        const std::size_t rows = std::max(sources_.size(), arrivals_.size());
        for (std::size_t row = 0; row < rows; ++row) {
            across(lanes, [&](std::size_t i) {
                streams[row * lanes + i] = stream_of(replicates[i], part[i]);
            });
        }
        const Counters first = counters(Purpose::leaving, 0, sources_.size(), steps.number, lanes);
        if (daily_) {
            samplers_.binomial_by_odds(first, size_.data(), rounds_.front().tail.data(),
                                       hazard_.data(), leaving_.data());
        } else {
            samplers_.binomial_by_hazard(first, size_.data(), hazard_.data(), leaving_.data());
        }
        share_among_exits(lanes, steps.number);
        if (!arrivals_.empty()) {
            samplers_.poisson(counters(Purpose::arriving, 0, arrivals_.size(), steps.number, lanes),
                              means_.data(), drawn_.data());
        }
        for (std::size_t arrival = 0; arrival < arrivals_.size(); ++arrival) {
            const double* const drawn = &drawn_[arrival * lanes];
            double* const moved = &moved_[arrivals_[arrival] * lanes];
            across(lanes, [&](std::size_t i) { moved[i] = drawn[i]; });
        }
        apply(crowd, steps, lanes);
    });
}

template <class Count>
CORDON_INLINE void BinomialStep::share_among_exits(Count lanes, const double* step_numbers) {
    std::size_t draws = sources_.size();
    const double* left = leaving_.data();
    for (std::size_t place = 0; place + 1 < rounds_.size(); ++place) {
        const Round& round = rounds_[place];
        const Round& next = rounds_[place + 1];
        const std::size_t shared = next.flows.size();
        if (shared > 0) {
            samplers_.binomial_by_odds(
                counters(Purpose::leaving, draws, shared, step_numbers, lanes), left,
                round.rate.data(), next.tail.data(), drawn_.data());
        }
        // A compartment's last exit takes all who are left.
        for (std::size_t source = 0; source < round.flows.size(); ++source) {
            const double* const taken = (source < shared ? drawn_.data() : left) + source * lanes;
            double* const moved = &moved_[round.flows[source] * lanes];
            across(lanes, [&](std::size_t i) { moved[i] = taken[i]; });
        }
        double* const unassigned = unassigned_.data();
        const double* const drawn = drawn_.data();
        for_lanes(lanes_for(shared * lanes),
                  [&](std::size_t i) { unassigned[i] = left[i] - drawn[i]; });
        left = unassigned;
        draws += shared;
    }
}

template <class Count>
CORDON_INLINE void BinomialStep::apply(const Crowd& crowd, const Steps& steps, Count lanes) {
    const double* const population = population_of(crowd);
    const double* const length = steps.length;
    for (const std::size_t index : network_.counters) {
        const double* const weight = crowd.rates + index * lanes;
        const double* const counted = &moved_[network_.flows[index].counted * lanes];
        double* const moved = &moved_[index * lanes];
        across(lanes, [&](std::size_t i) { moved[i] = weight[i] * counted[i]; });
    }
    for (const std::size_t index : network_.steady) {
        const double* const rate = crowd.rates + index * lanes;
        double* const moved = &moved_[index * lanes];
        across(lanes, [&](std::size_t i) { moved[i] = rate[i] * length[i] * population[i]; });
    }
    double* const changes = change_.data();
    const double* moved = moved_.data();
    for (const Flow& flow : network_.flows) {
        if (flow.from != outside) {
            double* const change = changes + flow.from * lanes;
            across(lanes, [&](std::size_t i) { change[i] -= moved[i]; });
        }
        if (flow.to != outside) {
            double* const change = changes + flow.to * lanes;
            across(lanes, [&](std::size_t i) { change[i] += moved[i]; });
        }
        moved += lanes;
    }
    for (std::size_t row = 0; row < network_.state_count(); ++row) {
        double* const state = crowd.states + row * lanes;
        double* const change = changes + row * lanes;
        if (crowd.population == nullptr) {
            across(lanes, [&](std::size_t i) { state[i] += change[i]; });
        } else if (network_.whole[row] != 0) {
            across(lanes, [&](std::size_t i) {
                state[i] = (people_in(state[i], population[i]) + change[i]) / population[i];
            });
        } else {
            across(lanes, [&](std::size_t i) { state[i] += change[i] / population[i]; });
        }
        across(lanes, [&](std::size_t i) { change[i] = 0; });
    }
}

void BinomialStep::tally(double* all, double* in_coarse_steps) const {
    with_lanes(instruction_set_, lanes_, [&](auto lanes) {
        for (std::size_t source = 0; source < sources_.size(); ++source) {
            const double* const leaving = &leaving_[source * lanes];
            const double* const hazard = &hazard_[source * lanes];
            across(lanes, [&](std::size_t i) {
                const double left = leaving[i];
                all[i] += left;
                in_coarse_steps[i] += hazard[i] > coarse ? left : 0;
            });
        }
    });
}

} // namespace cordon::chance
