// A fitted curve day by day, and what is read off it: key moments and the reproduction number.
#pragma once

#include "common/curves/timeline.hpp"
#include "sigmoid.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::curves {

/// None where the wave is only a shoulder of another, or peaks outside the days traced.
struct KeyMoments {
    Day acceleration; ///< Daily counts rise fastest.
    Day peak;
    Day deceleration; ///< They fall fastest.
};

class Trace {
public:
    /// Covers at least `days` days from day 0, and goes on until the last wave is in decline.
    Trace(const GrowthCurve& curve, std::size_t days);

    const std::vector<double>& total() const { return total_; }
    const std::vector<double>& daily() const { return daily_; }

    std::vector<KeyMoments> key_moments() const;

    /// The day of the lowest daily count between each wave and the next.
    std::vector<std::size_t> troughs() const;

    /// R(t) = C'(t) / sum of w(s) C'(t - s), from day `from`. NaN before it, and where that sum is
    /// below `least`.
    std::vector<double> reproduction(std::span<const double> weights, std::size_t from,
                                     double least) const;

private:
    double daily_at(double t) const;
    std::size_t leading_wave(std::size_t day) const;

    GrowthCurve curve_;
    std::vector<double> total_;
    std::vector<double> daily_;
    std::vector<double> acceleration_;
};

} // namespace cordon::curves
