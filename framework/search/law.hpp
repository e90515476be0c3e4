// The continuous laws that uncertain values are drawn from.
#pragma once

#include <array>
#include <cstdint>

namespace cordon::search {

/// Its parameters must be valid: spreads and shapes above 0, and bounds in order. What is too
/// extreme to compute comes out as NaN or as infinite.
struct Law {
    enum class Kind : std::uint8_t {
        uniform,     ///< min, max
        normal,      ///< mean, standard deviation
        lognormal,   ///< mean and standard deviation of the natural logarithm
        gamma,       ///< shape, scale
        beta,        ///< alpha, beta
        triangular,  ///< min, mode, max
        exponential, ///< mean
        cauchy,      ///< location, scale
    };

    Kind kind = Kind::uniform;
    std::array<double, 3> parameters{};

    /// The law of that kind with this mean and standard deviation. A triangle is symmetric.
    /// An exponential law takes the mean alone, and Cauchy's has neither.
    static Law with_moments(Kind kind, double mean, double deviation);

    /// The value that a share `level` of draws lie below, for a level strictly between 0 and 1.
    double quantile(double level) const;
    /// The share of draws that lie below `value`, which may be infinite.
    double below(double value) const;

    /// The least and the greatest value that it can take, which may be infinite.
    std::array<double, 2> support() const;
    /// Minus infinity outside the support, and NaN if the parameters are not valid.
    double log_density(double value) const;
    /// The first and second derivatives of `log_density`, inside the support.
    std::array<double, 2> log_density_slopes(double value) const;
};

} // namespace cordon::search
