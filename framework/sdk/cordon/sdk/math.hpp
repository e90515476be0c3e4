// exp, log, sin and cos with no branch or call, so that loops over lanes still vectorise. Each is
// within three units in the last place. The functions of <cmath> work too, but one lane at a time.
#pragma once

#include <cordon/sdk/error.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace cordon {
namespace detail {

// ln 2 in two parts, the first of which any exponent multiplies exactly.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;
// Adding this rounds to a whole number and leaves it in the low bits.
inline constexpr double rounder = 0x1.8p52;

/// Two to the power of a whole number from -1022 to 1023.
inline double power_of_two(double exponent) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(exponent + (rounder + 1023)) << 52U);
}

template <class... Rest>
double polynomial(double x, double first, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return first;
    } else {
        return first + x * polynomial(x, rest...);
    }
}

// Pi in three parts. The first two have 30 bits, so that a count of half turns multiplies them
// exactly for any angle up to `widest_angle`.
inline constexpr std::array pi_parts{0x1.921fb54p1, 0x1.10b46118p-29, 0x1.313198a2e037p-60};
inline constexpr double inverse_pi = 0x1.45f306dc9c883p-2;
inline constexpr double widest_angle = 1e7;
// (sin(r) / r - 1) / r^2 in powers of r^2: its Chebyshev fit up to r = pi / 2, within 4e-19.
inline constexpr std::array sine_series{
    -0x1.5555555555555p-3,  0x1.1111111111107p-7,  -0x1.a01a01a018aadp-13, 0x1.71de3a5456716p-19,
    -0x1.ae6455a1d7087p-26, 0x1.6124015b5ee3ap-33, -0x1.ae5138c1216b3p-41, 0x1.89a4866f527ebp-49};

/// sin(x), or cos(x), which is the same wave a quarter turn ahead. `m` does the arithmetic, so that
/// the host can write the same steps as machine code.
template <bool Cosine, class Arithmetic, class Number>
Number wave(Arithmetic& m, Number x) {
    // x = r + pi k, where k is a whole number n, or n - 1/2 for the cosine.
    const Number shifted =
        Cosine
            ? m.add(m.multiply_add(x, m.constant(inverse_pi), m.constant(0.5)), m.constant(rounder))
            : m.multiply_add(x, m.constant(inverse_pi), m.constant(rounder));
    const Number n = m.add(shifted, m.constant(-rounder));
    const Number k = Cosine ? m.add(n, m.constant(-0.5)) : n;
    const auto reduce = [&](Number angle, std::size_t part) {
        return m.multiply_add(k, m.constant(-pi_parts[part]), angle);
    };
    const Number r = m.negate_if_odd(reduce(reduce(reduce(x, 0), 1), 2), shifted);
    // Estrin's scheme, whose chain of operations is half as long as Horner's.
    const Number z = m.multiply(r, r);
    const Number z2 = m.multiply(z, z);
    const auto pair = [&](std::size_t first) {
        return m.multiply_add(z, m.constant(sine_series[first + 1]),
                              m.constant(sine_series[first]));
    };
    const Number high = m.multiply_add(z2, m.multiply_add(z2, pair(6), pair(4)), pair(2));
    const Number sine = m.multiply_add(m.multiply(r, z), m.multiply_add(z2, high, pair(0)), r);
    return m.clamp(sine, m.constant(-1), m.constant(1));
}

struct PlainArithmetic {
    static double constant(double value) { return value; }
    static double add(double a, double b) { return a + b; }
    static double multiply(double a, double b) { return a * b; }
    static double multiply_add(double a, double b, double c) { return a * b + c; }
    static double clamp(double a, double low, double high) {
        const double above = a < low ? low : a;
        return above > high ? high : above;
    }
    /// `shifted` is a whole number plus `rounder`.
    static double negate_if_odd(double a, double shifted) {
        return std::bit_cast<double>(std::bit_cast<std::uint64_t>(a) ^
                                     (std::bit_cast<std::uint64_t>(shifted) << 63U));
    }
};

template <bool Cosine>
double bounded_wave(double x) {
    PlainArithmetic arithmetic;
    const double value = wave<Cosine>(arithmetic, x);
    return (x < 0 ? -x : x) <= widest_angle ? value : missing;
}

} // namespace detail

inline double exp(double x) {
    using namespace detail;
    const double above = x < -750 ? -750 : x;
    const double within = above > 710 ? 710 : above;
    const double n = (within * 0x1.71547652b82fep0 + rounder) - rounder;
    const double r = (within - n * ln2_high) - n * ln2_low;
    const double series = polynomial(r, 1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720,
                                     1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
                                     1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800);
    // Two factors reach the subnormal numbers and infinity.
    const double half = (n * 0.5 + rounder) - rounder;
    return series * power_of_two(half) * power_of_two(n - half);
}

inline double log(double x) {
    using namespace detail;
    const bool subnormal = x < 0x1p-1022;
    const auto bits = std::bit_cast<std::uint64_t>(x * (subnormal ? 0x1p54 : 1));
    // x = m 2^n with m between 1/sqrt(2) and sqrt(2); then log m = 2 atanh((m - 1) / (m + 1)).
    const std::uint64_t biased = (bits + 0x00095f619980c433U) >> 52U;
    const double m = std::bit_cast<double>(bits - ((biased - 1023) << 52U));
    const double n = std::bit_cast<double>(biased | 0x4330000000000000U) -
                     (subnormal ? 0x1p52 + 1077 : 0x1p52 + 1023);
    const double f = m - 1;
    const double s = f / (m + 1);
    const double tail = s * s *
                        polynomial(s * s, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13,
                                   2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21);
    const double finite = n * ln2_high + ((f - s * (f - tail)) + n * ln2_low);
    const double large = x < infinity ? finite : x;
    const double small = x == 0 ? -infinity : missing;
    return x > 0 ? large : small;
}

// These two give NaN beyond ten million radians. They are templates so that, after `using namespace
// cordon`, a bare `sin` or `cos` still means that of <cmath>.

template <class = void>
double sin(double x) {
    return detail::bounded_wave<false>(x);
}

template <class = void>
double cos(double x) {
    return detail::bounded_wave<true>(x);
}

} // namespace cordon
