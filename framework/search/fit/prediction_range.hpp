// Keeps a prediction where its law of errors is defined, so that a search can still compare points
// that the data rule out.
#pragma once

#include "search/fit/likelihood.hpp"

#include <algorithm>

namespace cordon::search {

/// A count where the model expects none must cost much, but not so much that all such points tie.
inline constexpr double least_mean = 1e-9;
/// The same for a chance, and for a lognormal median as a share of its observation.
inline constexpr double least_share = 1e-15;
/// A chance may pass 1 by the solver's error.
inline constexpr double most_chance = 1 + 1e-6;

inline double mean_count(double predicted) { return std::max(predicted, 0.0) + least_mean; }
inline double chance_from(double predicted) {
    return std::clamp(predicted, least_share, 1 - least_share);
}
inline double median_from(double predicted, double y) {
    return std::max(predicted, least_share * y);
}

inline bool has_no_chance(ErrorLaw law, double y, double trials, double predicted) {
    switch (law) {
    case ErrorLaw::poisson:
    case ErrorLaw::negative_binomial: return y > 0 && predicted < least_mean;
    case ErrorLaw::lognormal: return predicted < least_share * y;
    case ErrorLaw::binomial:
        return (y > 0 && predicted < least_share) || predicted > most_chance ||
               (y < trials && predicted > 1 - least_share);
    case ErrorLaw::normal: break;
    }
    return false;
}

} // namespace cordon::search
