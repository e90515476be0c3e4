// The predictive distribution of one observation, and how a forecast of it is scored.
#pragma once

#include "search/fit/likelihood.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace cordon::search {

/// What each of a fit's draws says of one observation.
struct Predictive {
    ErrorLaw law;
    std::vector<double> predictions{}; ///< Finite, and not empty.
    std::vector<double> noises{};      ///< One for each prediction, if the law has a parameter.
    double trials = 1;

    /// The quantiles at ascending `levels`, from so many simulated observations. Those of counts
    /// are whole numbers.
    std::vector<double> quantiles(std::span<const double> levels, std::size_t samples,
                                  std::uint64_t seed) const;
};

/// The weighted interval score of Bracher, Ray, Gneiting and Reich (2021), in its three parts.
struct IntervalScore {
    double dispersion = 0;
    double overprediction = 0;
    double underprediction = 0;

    double total() const { return dispersion + overprediction + underprediction; }
};

/// `levels` ascend, and are the median with the two ends of each central interval.
IntervalScore interval_score(std::span<const double> levels, std::span<const double> quantiles,
                             double observed);

} // namespace cordon::search
