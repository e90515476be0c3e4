// An exact event from its rates to its move, in as few passes as may be. It must
// round as the separate passes of ExactEvents do, since a run takes either way.
#pragma once

#include "chance/event_sweep.hpp"
#include "chance/vector/functions.hpp"

namespace cordon::chance {
namespace {

CORDON_VECTOR Words integer_of(Vector whole) { return bits_of(whole + 0x1p52) & 0xfffffffffffffU; }

CORDON_VECTOR Mask is_odd(Words number) { return less(all(0), from_bits(number << 63U >> 2U)); }

/// Two draws share a counter: the even one takes its first two words, and the odd one the others.
CORDON_VECTOR Uniforms uniforms_of(const RandomWords& words, Mask odd) {
    return {uniform_of(bits_of(pick(odd, from_bits(words.c), from_bits(words.a)))),
            uniform_of(bits_of(pick(odd, from_bits(words.d), from_bits(words.b))))};
}

template <std::size_t Count>
CORDON_VECTOR void store_exponentials(const Counters& counters, std::size_t first, double* out,
                                      double* uniform) {
    Words streams[Count];
    Words pairs[Count];
    RandomWords random[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        streams[j] = load(counters.streams + first + j * width);
        pairs[j] = load(counters.positions + first + j * width) >> 1U;
    }
    philox(streams, pairs, counters.key, random);
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        const std::size_t at = first + j * width;
        const auto [u, v] = uniforms_of(random[j], is_odd(load(counters.positions + at)));
        store(out + at, u);
        store(uniform + at, v);
    }
}

inline void exponential(const Counters& given, double* out, double* uniform) {
    const Counters counters = given;
    std::size_t first = 0;
    for (; first + together * width <= counters.count; first += together * width) {
        store_exponentials<together>(counters, first, out, uniform);
    }
    for (; first < counters.count; first += width) {
        store_exponentials<1>(counters, first, out, uniform);
    }
    for (std::size_t at = 0; at < counters.count; at += width) {
        store(out + at, exponential_of(load(out + at)));
    }
}

/// Draws for the next event of each lane, and for the one after if that shares its counter.
template <std::size_t Count>
CORDON_VECTOR void draw_pairs(const EventSweep& sweep, std::size_t first) {
    Words streams[Count];
    Words pairs[Count];
    RandomWords random[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        streams[j] = integer_of(load(sweep.crowd.replicates + first + j * width));
        pairs[j] = integer_of(load(sweep.clocks.events + first + j * width)) >> 1U;
    }
    philox(streams, pairs, sweep.key, random);
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        const std::size_t at = first + j * width;
        const auto [u, v] =
            uniforms_of(random[j], is_odd(integer_of(load(sweep.clocks.events + at))));
        store(sweep.waits + at, u);
        store(sweep.uniforms + at, v);
        store(sweep.waits + sweep.lanes + at, uniform_of(random[j].c));
        store(sweep.uniforms + sweep.lanes + at, uniform_of(random[j].d));
    }
}

/// Fills `sums` from lane `first` on, and marks the lanes whose rates are sound.
template <std::size_t Count, bool Scaled>
CORDON_VECTOR void add_rates(const EventSweep& sweep, std::size_t first, Vector (&total)[Count],
                             Mask (&sound)[Count]) {
    const std::size_t lanes = sweep.lanes;
    for (std::size_t place = 0; place < sweep.source_count; ++place) {
        const auto [flow, state] = sweep.sources[place];
        const double* const rates = sweep.crowd.rates + flow * lanes + first;
        // Arrivals have no compartment, and their rate stands in for its size.
        const double* const sizes =
            state != outside ? sweep.crowd.states + state * lanes + first : rates;
        double* const sums = sweep.sums + (place + 1) * lanes + first;
        CORDON_UNROLL
        for (std::size_t j = 0; j < Count; ++j) {
            Vector people = load(rates + j * width);
            if constexpr (Scaled) {
                people *= load(sweep.crowd.population + first + j * width);
            }
            sound[j] &= less(all(-rate_slack), people);
            const Mask moves = less(all(0), smaller(people, load(sizes + j * width)));
            total[j] = pick(moves, total[j] + people, total[j]);
            store(sums + j * width, total[j]);
        }
    }
}

template <std::size_t Count, bool Scaled>
CORDON_VECTOR void apply_effects(const EventSweep& sweep, std::size_t first,
                                 const Vector (&level)[Count]) {
    const std::size_t lanes = sweep.lanes;
    Mask fires[Count]{};
    std::size_t last_place = outside;
    for (std::size_t index = 0; index < sweep.effect_count; ++index) {
        const EventSweep::Effect effect = sweep.effects[index];
        if (effect.place != last_place) {
            last_place = effect.place;
            const double* const low = sweep.sums + effect.place * lanes + first;
            CORDON_UNROLL
            for (std::size_t j = 0; j < Count; ++j) {
                fires[j] = at_most(load(low + j * width), level[j]) &
                           less(level[j], load(low + lanes + j * width));
            }
        }
        Vector gain[Count];
        CORDON_UNROLL
        for (Vector& one : gain) {
            one = all(effect.sign);
        }
        if (effect.counter != outside) {
            CORDON_UNROLL
            for (std::size_t j = 0; j < Count; ++j) {
                gain[j] *= load(sweep.crowd.rates + effect.counter * lanes + first + j * width);
            }
        }
        double* const states = sweep.crowd.states + effect.state * lanes + first;
        CORDON_UNROLL
        for (std::size_t j = 0; j < Count; ++j) {
            const Vector before = load(states + j * width);
            Vector after = before + gain[j];
            if constexpr (Scaled) {
                const Vector population = load(sweep.crowd.population + first + j * width);
                after = effect.is_whole ? (nearest(before * population) + gain[j]) / population
                                        : before + gain[j] / population;
            }
            store(states + j * width, pick(fires[j], after, before));
        }
    }
}

/// For so many vectors of lanes. Returns the lanes that had an event, from bit 0.
template <std::size_t Count, bool Scaled>
CORDON_VECTOR std::uint64_t next_events_of(const EventSweep& sweep, std::size_t first) {
    const Clocks& clocks = sweep.clocks;
    const std::size_t row = sweep.turn % 2 != 0 ? sweep.lanes : 0;
    Vector total[Count]{};
    Mask sound[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        const Vector events = load(clocks.events + first + j * width);
        sound[j] = less(events, all(sweep.most_events - 1));
        if (sweep.turn % 2 != 0) {
            sound[j] &= is_odd(bits_of(events + 0x1p52));
        }
    }
    add_rates<Count, Scaled>(sweep, first, total, sound);
    Vector from[Count];
    Vector left[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        from[j] = load(clocks.time + first + j * width);
        left[j] = load(sweep.waits + row + first + j * width);
    }
    // After the first sweep, a lane has either just had an event, or cannot have one.
    if (sweep.turn == 0) {
        CORDON_UNROLL
        for (std::size_t j = 0; j < Count; ++j) {
            const std::size_t at = first + j * width;
            const Vector since = load(clocks.since + at);
            const Vector rate = load(clocks.rate + at);
            from[j] = pick(equal(total[j], rate), since, from[j]);
            left[j] = larger(left[j] - (load(clocks.spent + at) + rate * (from[j] - since)),
                             all(least_wait));
        }
    }
    Vector level[Count];
    Mask fires[Count];
    std::uint64_t fired = 0;
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        const std::size_t at = first + j * width;
        const Vector time = load(clocks.time + at);
        const Vector events = load(clocks.events + at);
        const Vector due = larger(from[j] + left[j] / total[j], time);
        fires[j] = sound[j] & less(total[j], all(most_people)) & less(due, load(sweep.limits + at));
        store(clocks.time + at, pick(fires[j], due, time));
        store(clocks.since + at, pick(fires[j], due, load(clocks.since + at)));
        store(clocks.events + at, pick(fires[j], events + 1, events));
        level[j] = pick(fires[j], load(sweep.uniforms + row + at) * total[j], all(-1));
        fired |= std::uint64_t{set_of(fires[j])} << (j * width);
    }
    for (std::size_t j = 0; sweep.turn == 0 && j < Count; ++j) {
        double* const spent = clocks.spent + first + j * width;
        store(spent, pick(fires[j], all(0), load(spent)));
    }
    apply_effects<Count, Scaled>(sweep, first, level);
    return fired;
}

template <bool Scaled>
std::uint64_t sweep_lanes(const EventSweep& given) {
    const EventSweep sweep = given; // A copy, which no store can change.
    std::size_t first = 0;
    if (sweep.turn % 2 == 0) {
        for (; first + together * width <= sweep.lanes; first += together * width) {
            draw_pairs<together>(sweep, first);
        }
        for (; first < sweep.lanes; first += width) {
            draw_pairs<1>(sweep, first);
        }
        for (std::size_t at = 0; at < 2 * sweep.lanes; at += width) {
            store(sweep.waits + at, exponential_of(load(sweep.waits + at)));
        }
    }
    std::uint64_t fired = 0;
    first = 0;
    for (; first + together * width <= sweep.lanes; first += together * width) {
        fired |= next_events_of<together, Scaled>(sweep, first) << first;
    }
    for (; first < sweep.lanes; first += width) {
        fired |= next_events_of<1, Scaled>(sweep, first) << first;
    }
    return fired;
}

inline std::uint64_t next_events(const EventSweep& sweep) {
    return sweep.crowd.population != nullptr ? sweep_lanes<true>(sweep) : sweep_lanes<false>(sweep);
}

} // namespace
} // namespace cordon::chance
