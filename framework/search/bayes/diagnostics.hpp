// Whether chains have mixed: Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021), Bayesian
// Analysis 16:667. These are the figures that Stan and ArviZ report.
#pragma once

#include <cordon/sdk/error.hpp>

#include <cmath>
#include <cstddef>
#include <span>

namespace cordon::search {

/// All are NaN for a value that is held fixed.
struct Mixing {
    static constexpr double most_rhat = 1.01;
    static constexpr double least_ess = 400;

    double rhat = missing; ///< The greater of the rank-normalised split R-hat and its folded form.
    double ess = missing;  ///< The effective sample size of the bulk.
    double ess_tail = missing; ///< The lesser of those of the 5% and 95% quantiles.

    /// Roughly the factor by which the chains should be longer. R-hat's excess over 1 falls as the
    /// inverse of their length.
    double shortfall() const {
        return std::fmax(
            0, std::fmax((rhat - 1) / (most_rhat - 1), least_ess / std::fmin(ess, ess_tail)));
    }
    bool is_enough() const {
        return !(rhat >= most_rhat || ess <= least_ess || ess_tail <= least_ess);
    }
};

/// `draws` lie chain after chain, at least 8 in each.
Mixing mixing_of(std::span<const double> draws, std::size_t chains);

} // namespace cordon::search
