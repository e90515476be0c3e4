// exp and log with no branch or call, so that loops over lanes still vectorise. Each is within
// two units in the last place. The functions of <cmath> work too, but one lane at a time.
#pragma once

#include <cordon/sdk/error.hpp>

#include <bit>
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

} // namespace cordon
