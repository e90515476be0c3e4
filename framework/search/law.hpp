// The continuous laws that uncertain values are drawn from.
#pragma once

#include <array>
#include <cstdint>

namespace cordon::search {

/// Its parameters must be valid: spreads and shapes above 0, and bounds in order. What is too
/// extreme to compute comes out as NaN or as infinite.
struct Law {
    enum class Kind : std::uint8_t {
        uniform,    ///< min, max
        normal,     ///< mean, standard deviation
        lognormal,  ///< mean and standard deviation of the natural logarithm
        gamma,      ///< shape, scale
        beta,       ///< alpha, beta
        triangular, ///< min, mode, max
    };

    Kind kind = Kind::uniform;
    std::array<double, 3> parameters{};

    /// The law of that kind with this mean and standard deviation. A triangle is symmetric.
    static Law with_moments(Kind kind, double mean, double deviation);

    /// The value that a share `level` of draws lie below, for a level strictly between 0 and 1.
    double quantile(double level) const;
    /// The share of draws that lie below `value`, which may be infinite.
    double below(double value) const;
};

} // namespace cordon::search
