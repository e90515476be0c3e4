// Random bits and the elementary functions, on vectors. The SDK's exp and log are for any argument;
// these serve the samplers alone, which need the digits of 1 - exp(-x) and of a ratio near 1.
#pragma once

#include "chance/samplers.hpp"
#include "chance/vector/vector.hpp"

namespace cordon::chance {
namespace {

struct Uniforms {
    Vector u;
    Vector v;
};

/// Four random words of 32 bits. Each lies in the low half of an element, whose high half is junk.
struct RandomWords {
    Words a, b, c, d;
};

/// The midpoint of one of 2^52 equal parts of (0, 1), by the top bits of two words.
CORDON_VECTOR Vector uniform_of(Words high, Words low) {
    const Words fraction = (high << 32U | (low & 0xffffffffU)) >> 12U;
    return from_bits(fraction | 0x3ff0000000000000U) - (1 - 0x1p-53);
}
/// The same with 2^32 parts, by one word.
CORDON_VECTOR Vector uniform_of(Words word) {
    return from_bits((word & 0xffffffffU) | 0x4130000000000000U) - (0x1p20 - 0x1p-33);
}
CORDON_VECTOR Uniforms uniforms_of(const RandomWords& words) {
    return {uniform_of(words.a, words.b), uniform_of(words.c, words.d)};
}

/// Philox4x32-10, for several vectors in turns, since each round waits for the last.
template <std::size_t Count>
CORDON_VECTOR void philox(const Words (&streams)[Count], const Words (&positions)[Count],
                          std::uint64_t key, RandomWords (&out)[Count]) {
    Words a[Count];
    Words b[Count];
    Words c[Count];
    Words d[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        a[j] = streams[j];
        b[j] = streams[j] >> 32U;
        c[j] = positions[j];
        d[j] = positions[j] >> 32U;
    }
    Words low_key = Words{} + key;
    Words high_key = low_key >> 32U;
    CORDON_UNROLL
    for (int round = 0; round < 10; ++round) {
        CORDON_UNROLL
        for (std::size_t j = 0; j < Count; ++j) {
            const Words first = low_product(a[j], Words{} + 0xD2511F53U);
            const Words second = low_product(c[j], Words{} + 0xCD9E8D57U);
            a[j] = (second >> 32U) ^ b[j] ^ low_key;
            b[j] = second;
            c[j] = (first >> 32U) ^ d[j] ^ high_key;
            d[j] = first;
        }
        low_key += 0x9E3779B9U;
        high_key += 0xBB67AE85U;
    }
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        out[j] = {a[j], b[j], c[j], d[j]};
    }
}

/// Writes both uniforms of so many vectors of draws, from draw `first` on.
template <std::size_t Count>
CORDON_VECTOR void store_uniforms(const Counters& counters, std::size_t first, double* u,
                                  double* v) {
    Words streams[Count];
    Words positions[Count];
    RandomWords random[Count];
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        streams[j] = load(counters.streams + first + j * width);
        positions[j] = load(counters.positions + first + j * width);
    }
    philox(streams, positions, counters.key, random);
    CORDON_UNROLL
    for (std::size_t j = 0; j < Count; ++j) {
        store(u + first + j * width, uniforms_of(random[j]).u);
        store(v + first + j * width, uniforms_of(random[j]).v);
    }
}

/// The same for all of the draws.
inline void store_all_uniforms(const Counters counters, double* u, double* v) {
    std::size_t first = 0;
    for (; first + (together - 1) * width < counters.count; first += together * width) {
        store_uniforms<together>(counters, first, u, v);
    }
    for (; first < counters.count; first += width) {
        store_uniforms<1>(counters, first, u, v);
    }
}

/// Adding this rounds a number below 2^51 to a whole one, and leaves that in the low bits.
constexpr double rounding = 0x1.8p52;

CORDON_VECTOR Vector nearest(Vector x) { return (x + rounding) - rounding; }

/// exp(-x) as `scale * (1 + rest)`, from which its complement also comes with all its digits.
struct Decay {
    Vector scale;
    Vector rest;

    CORDON_VECTOR Vector value() const { return scale + scale * rest; }
    CORDON_VECTOR Vector complement() const { return (1 - scale) - scale * rest; }
};

/// For x from 0 up. Past 600 it stays at 1e-261, whose products are still normal numbers.
CORDON_VECTOR Decay decay(Vector x) {
    const Vector y = -smaller(x, all(600));
    const Vector shifted = y * 0x1.71547652b82fep0 + rounding;
    const Vector n = shifted - rounding;
    // ln 2 in two parts, the first of which n multiplies exactly; then Taylor's series.
    const Vector r = (y - n * 0x1.62e42feep-1) - n * 0x1.a39ef35793c76p-33;
    const Vector r2 = r * r;
    const Vector r4 = r2 * r2;
    const Vector low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const Vector mid = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const Vector high = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
    return {from_bits((bits_of(shifted) + 1023) << 52U), r + r2 * (low + r4 * (mid + r4 * high))};
}

/// log(a / b) for positive normal numbers, with all its digits even where they are close.
CORDON_VECTOR Vector log_ratio(Vector a, Vector b) {
    // The difference of the bits is log2(a / b) within 0.09, so b 2^n is within a factor 1.51 of a.
    const Words biased = (bits_of(a) - bits_of(b) + 0x3ff8000000000000U) >> 52U;
    const Vector near = from_bits(bits_of(b) + ((biased - 1023) << 52U));
    const Vector n = from_bits(biased | 0x4330000000000000U) - (0x1p52 + 1023);
    // log(a / near) = 2 atanh(s). With s under 0.21, the terms left out are under 1e-15 of it.
    const Vector s = (a - near) / (a + near);
    const Vector z = s * s;
    const Vector z2 = z * z;
    const Vector z4 = z2 * z2;
    const Vector low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
    const Vector high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
    return n * 0x1.62e42fefa39efp-1 + s * (2 + z * (low + z4 * (high + z4 * (2.0 / 19))));
}

/// -log(u), to 2e-11: well within the spacing of the uniforms of one word.
CORDON_VECTOR Vector exponential_of(Vector u) {
    // u = m 2^n with m between 1/sqrt(2) and sqrt(2); then log m = 2 atanh((m - 1) / (m + 1)).
    const Words moved = bits_of(u) + 0x00095f619980c433U;
    const Vector m = from_bits((moved & 0x000fffffffffffffU) + 0x3fe6a09e667f3bcdU);
    const Vector n = from_bits(moved >> 52U | 0x4330000000000000U) - (0x1p52 + 1023);
    const Vector s = (1 - m) / (1 + m);
    const Vector z = s * s;
    const Vector z2 = z * z;
    return s * ((2 + z * (2.0 / 3)) +
                z2 * ((2.0 / 5 + z * (2.0 / 7)) + z2 * (2.0 / 9 + z * (2.0 / 11)))) -
           n * 0x1.62e42fefa39efp-1;
}

/// -log(1 - p), for p up to a half.
CORDON_VECTOR Vector hazard_of(Vector p) {
    // The second term gives back the digits of p that were lost in q.
    const Vector q = 1 - p;
    return (p - (1 - q)) - log_ratio(q, all(1));
}

/// log(k!) less Stirling's formula for it at k + 1, given 1 / (k + 1). The series is good to 1e-13
/// from k = 8 on.
CORDON_VECTOR Vector stirling_error(Vector k, Vector inverse) {
    static constexpr double first[]{0.08106146679532726, 0.04134069595540929, 0.02767792568499834,
                                    0.02079067210376509, 0.01664469118982119, 0.01387612882307075,
                                    0.01189670994589177, 0.01041126526197209};
    const Vector z = inverse * inverse;
    const Vector series =
        inverse *
        (1.0 / 12 - z * (1.0 / 360 - z * (1.0 / 1260 - z * (1.0 / 1680 - z * (1.0 / 1188)))));
    return pick(less(k, all(8)), look_up(first, bits_of(k + rounding)), series);
}

} // namespace
} // namespace cordon::chance
