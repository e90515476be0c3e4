// Which random numbers a draw gets.
//
// Philox (Salmon et al. 2011, "Parallel random numbers: as easy as 1, 2, 3") turns a key and a
// counter into random bits, and keeps no state. The key holds the seed and what the draw is for;
// the counter holds the replicate and the draw's place in its run. So a draw is the same in any
// lane or thread, and two policies meet the same numbers at the same step of a replicate.
#pragma once

#include <bit>
#include <cstdint>

namespace cordon::chance {

/// Replicates are the whole numbers below this.
inline constexpr double replicate_limit = 0x1p52;
/// Into how many parts switches may cut one binomial step: the counter has 12 bits for them.
inline constexpr double most_parts = 4096;

enum class Purpose : std::uint8_t { leaving, arriving, next_event, moving };

/// A rejection sampler adds the number of its attempt to the low half.
constexpr std::uint64_t key_of(std::uint64_t seed, Purpose purpose) {
    // SplitMix64's finaliser, so that neighbouring seeds and attempts do not meet.
    std::uint64_t z = seed + 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return (z ^ (z >> 31U)) + (static_cast<std::uint64_t>(purpose) << 32U);
}

/// A whole number below 2^52 as an integer, in a way that every instruction set vectorises.
constexpr std::uint64_t as_integer(double whole) {
    return std::bit_cast<std::uint64_t>(whole + 0x1p52) & ((std::uint64_t{1} << 52U) - 1);
}

/// The first half of a counter.
constexpr std::uint64_t stream_of(double replicate, double part = 0) {
    return as_integer(replicate) | as_integer(part) << 52U;
}

/// The second half, for draw `index` of a step. Both are below 2^32.
constexpr std::uint64_t position_of(double step, std::uint64_t index) {
    return as_integer(step) << 32U | index;
}

} // namespace cordon::chance
