// Random numbers that are the same with every standard library.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace cordon::search {

/// Steele, Lea and Flood's SplitMix64. The distributions of <random> differ between libraries.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t bits() {
        std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
        z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
        z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
        return z ^ (z >> 31U);
    }

    /// In [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    /// In [0, count).
    std::size_t below(std::size_t count) { return bits() % count; }

    /// Standard normal, by Marsaglia's polar method.
    double normal() {
        while (true) {
            const double u = 2 * uniform() - 1;
            const double v = 2 * uniform() - 1;
            const double square = u * u + v * v;
            if (square > 0 && square < 1) {
                return u * std::sqrt(-2 * std::log(square) / square);
            }
        }
    }

private:
    std::uint64_t state_;
};

} // namespace cordon::search
