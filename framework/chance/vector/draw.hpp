// Draws counts by inversion where their mean is small, and by rejection where it is large.
//
// One pass over all the draws settles most of them. The others are packed into lists, so that the
// longer work on them still fills whole vectors.
#pragma once

#include "chance/samplers.hpp"
#include "chance/vector/laws.hpp"

namespace cordon::chance {
namespace {

/// Draws are made so many at a time, which keeps the lists in the first-level cache.
constexpr std::size_t chunk = 256;
/// Inversion takes about as many turns as the mean. Up to here it is the quicker.
constexpr double least_rejected_mean = 16;
/// At that mean, a count past this has a chance under 1e-20.
constexpr std::size_t longest_inversion = 72;
/// Inversions that run side by side, since each turn waits for the last.
constexpr std::size_t chains = 4;

/// One vector of draws. Where `flipped`, p is the chance of staying and the result is n less the
/// count.
struct Parameters {
    Vector n;
    Vector p;
    Vector hazard; ///< A count of 0 has the chance exp(-n hazard).
    Mask flipped;
};

/// Unfinished draws. `index` is the place of each in its chunk.
struct List {
    static constexpr std::size_t room = chunk + chains * width;

    alignas(64) double index[room];
    double n[room];
    double p[room];
    double x[room];
    double y[room];
    double z[room];
    std::size_t size = 0;

    CORDON_VECTOR void add(Mask mask, Vector indices, Vector ns, Vector ps, Vector xs, Vector ys) {
        const std::size_t end = size;
        pack(index + end, mask, indices);
        pack(n + end, mask, ns);
        pack(p + end, mask, ps);
        pack(x + end, mask, xs);
        pack(y + end, mask, ys);
        size = end + count_of(mask);
    }
    CORDON_VECTOR void add(Mask mask, Vector indices, Vector ns, Vector ps, const Candidate& one) {
        pack(z + size, mask, one.k);
        add(mask, indices, ns, ps, one.top, one.bottom);
    }
    /// Fills so many vectors past the end with values that are quick to compute on.
    CORDON_VECTOR void pad(std::size_t vectors, double with_n) {
        for (std::size_t at = size; at < size + vectors * width; at += width) {
            store(index + at, all(0));
            store(n + at, all(with_n));
            store(p + at, all(0.5));
            store(x + at, all(1));
            store(y + at, all(0x1p-53));
            store(z + at, all(1));
        }
    }
    CORDON_VECTOR void scatter_z(double* out) const {
        for (std::size_t i = 0; i < size; ++i) {
            out[static_cast<int>(index[i])] = z[i];
        }
    }
};

struct Reciprocals {
    double of[longest_inversion + 1]{};

    constexpr Reciprocals() {
        for (std::size_t k = 1; k <= longest_inversion; ++k) {
            of[k] = 1 / static_cast<double>(k);
        }
    }
};
constexpr Reciprocals reciprocals;

/// The list has the hazard in x, and a uniform in y. Leaves the counts in z.
template <class Law>
void invert(List& list) {
    list.pad(chains, 0);
    for (std::size_t first = 0; first < list.size; first += chains * width) {
        Recurrence ratio[chains];
        Vector chance[chains];
        Vector left[chains];
        Vector count[chains]{};
        CORDON_UNROLL
        for (std::size_t j = 0; j < chains; ++j) {
            const std::size_t at = first + j * width;
            ratio[j] = Law::recurrence(load(list.n + at), load(list.p + at));
            chance[j] = decay(load(list.n + at) * load(list.x + at)).value();
            // By rounding, the chances may add up to 1e-14 less than 1, and u must not pass that.
            left[j] = load(list.y + at) * (1 - 1e-13);
        }
        bool busy = true;
        for (std::size_t k = 1; busy && k <= longest_inversion; ++k) {
            Mask unfinished{};
            CORDON_UNROLL
            for (std::size_t j = 0; j < chains; ++j) {
                left[j] -= chance[j];
                const Mask more = less(all(0), left[j]);
                count[j] = pick(more, count[j] + 1, count[j]);
                // A finished draw stays so, and its chances never sink to the slow subnormals.
                chance[j] =
                    pick(more, chance[j] * (ratio[j].slope * reciprocals.of[k] - ratio[j].offset),
                         all(0));
                unfinished |= more;
            }
            busy = any(unfinished);
        }
        CORDON_UNROLL
        for (std::size_t j = 0; j < chains; ++j) {
            const std::size_t at = first + j * width;
            store(list.z + at, smaller(count[j], Law::largest(load(list.n + at))));
        }
    }
}

/// Judges the candidates in the list, which are already in `out`, and replaces each that fails
/// until none is left.
template <class Law>
void reject(List& list, const Counters& counters, double* out) {
    for (std::uint64_t attempt = 1; list.size > 0; ++attempt) {
        // A list is packed in place: what is written lies before what is still to be read.
        list.pad(1, 100);
        std::size_t failed = 0;
        for (std::size_t at = 0; at < list.size; at += width) {
            const Vector n = load(list.n + at);
            const Vector p = load(list.p + at);
            const Mask fails =
                before(at, list.size) &
                ~Law::accepts(n, p, load(list.z + at), load(list.x + at), load(list.y + at));
            pack(list.index + failed, fails, load(list.index + at));
            pack(list.n + failed, fails, n);
            pack(list.p + failed, fails, p);
            failed += count_of(fails);
        }
        list.size = 0;
        for (std::size_t at = 0; at < failed; at += width) {
            const Mask real = before(at, failed);
            const Vector index = pick(real, load(list.index + at), all(0));
            const Vector n = pick(real, load(list.n + at), all(100));
            const Vector p = pick(real, load(list.p + at), all(0.5));
            const Words cell = bits_of(index + rounding) & 0xffffU;
            RandomWords random[1];
            philox({gather(counters.streams, cell)}, {gather(counters.positions, cell)},
                   counters.key + attempt, random);
            const Candidate next = Law::propose(n, p, uniforms_of(random[0]));
            scatter(out, real, cell, next.k);
            list.add(real & ~next.sure, index, n, p, next);
        }
    }
}

/// `read(first, real)` gives the Parameters from draw `first` on, with n = 0 where not `real`.
template <class Law, class Read>
void draw_chunk(const Counters& counters, Read read, double* out) {
    List small;
    List doubtful;
    alignas(64) double ns[chunk];
    alignas(64) double ps[chunk];
    alignas(64) double hazards[chunk];
    alignas(64) double flipped_n[chunk];
    alignas(64) double us[chunk];
    alignas(64) double vs[chunk];
    Mask any_flipped{};
    Mask any_doubt{};
    // In loops of their own, more of the long chains of dependent operations overlap.
    for (std::size_t at = 0; at < counters.count; at += width) {
        const auto [n, p, hazard, flipped] = read(at, before(at, counters.count));
        store(ns + at, n);
        store(ps + at, p);
        store(hazards + at, hazard);
        store(flipped_n + at, pick(flipped, n, all(0)));
        store(out + at, all(0));
        any_flipped |= flipped;
        any_doubt |= less(all(0), n * p);
    }
    if (any(any_doubt)) {
        store_all_uniforms(counters, us, vs);
    }
    for (std::size_t at = 0; any(any_doubt) && at < counters.count; at += width) {
        const Vector n = load(ns + at);
        const Vector p = load(ps + at);
        const Vector hazard = load(hazards + at);
        const Vector mean = n * p;
        const Uniforms random{load(us + at), load(vs + at)};
        const Mask is_small = less(mean, all(least_rejected_mean));
        // As exp(-x) is at least 1 - x, most draws of a tiny mean are seen to be 0 at once.
        if (const Mask open = is_small & less(1 - n * hazard, random.u); any(open)) {
            small.add(open, counting_from(at), n, p, hazard, random.u);
        }
        if (const Mask is_large = ~is_small; any(is_large)) {
            const Candidate first = Law::propose(n, p, random);
            doubtful.add(is_large & ~first.sure, counting_from(at), n, p, first);
            store(out + at, pick(is_large, first.k, all(0)));
        }
    }
    if (small.size > 0) {
        invert<Law>(small);
        small.scatter_z(out);
    }
    reject<Law>(doubtful, counters, out);
    for (std::size_t at = 0; any(any_flipped) && at < counters.count; at += width) {
        store(out + at, magnitude(load(flipped_n + at) - load(out + at)));
    }
}

template <class Law, class Read>
CORDON_VECTOR void draw(const Counters& counters, Read read, double* out) {
    for (std::size_t first = 0; first < counters.count; first += chunk) {
        const std::size_t left = counters.count - first;
        draw_chunk<Law>(
            {left < chunk ? left : chunk, counters.key, counters.streams + first,
             counters.positions + first},
            [read, first](std::size_t at, Mask real) { return read(first + at, real); },
            out + first);
    }
}

inline void binomial_by_hazard(const Counters& counters, const double* size, const double* hazards,
                               double* out) {
    const auto read = [=](std::size_t at, Mask real) -> Parameters {
        const Vector n = pick(real, load(size + at), all(0));
        const Vector hazard = pick(real, load(hazards + at), all(0));
        const Decay stays = decay(hazard);
        const Vector p = stays.complement();
        const Mask flipped = less(all(0.5), p);
        if (!any(flipped)) {
            return {n, p, hazard, flipped};
        }
        const Vector rarer = pick(flipped, stays.value(), p);
        return {n, rarer, pick(flipped, hazard_of(rarer), hazard), flipped};
    };
    draw<Binomial>(counters, read, out);
}

inline void binomial_by_odds(const Counters& counters, const double* size, const double* parts,
                             const double* rests, double* out) {
    const auto read = [=](std::size_t at, Mask real) -> Parameters {
        const Vector part = pick(real, load(parts + at), all(0));
        const Vector rest = pick(real, load(rests + at), all(0));
        const Vector rarer = smaller(part, rest);
        const Vector p = pick(less(all(0), rarer), rarer / (part + rest), all(0));
        return {pick(real, load(size + at), all(0)), p, hazard_of(p), less(rest, part)};
    };
    draw<Binomial>(counters, read, out);
}

inline void poisson(const Counters& counters, const double* mean, double* out) {
    const auto read = [=](std::size_t at, Mask real) -> Parameters {
        return {pick(real, load(mean + at), all(0)), all(1), all(1), Mask{}};
    };
    draw<Poisson>(counters, read, out);
}

} // namespace
} // namespace cordon::chance
