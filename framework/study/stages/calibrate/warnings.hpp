// The reasons not to trust a fit, in words. The manual's pages on fitting list the thresholds.
#pragma once

#include "engine/outcomes.hpp"
#include "study/stages/calibrate/fit_cache.hpp"
#include "study/stages/calibrate/observations.hpp"

namespace cordon {

/// `inputs` are those that were fitted. Unless it is the `only_row`, the texts hold none of the
/// estimate's numbers, so that many rows with one fault give one warning.
void warn_of_fit(const search::Estimate& estimate, std::span<const Input> inputs,
                 const Observations& observations, bool only_row, Notes& notes);
/// The part of that which holds for a posterior too: how well each series is met.
void warn_of_series(const search::Estimate& estimate, const Observations& observations,
                    Notes& notes);
void warn_of_untaught(std::span<const std::string> paths, Notes& notes);

struct PosteriorSetting {
    std::span<const Input> inputs;
    std::span<const std::string> names; ///< Theirs, and then those of the free noises.
    double budget;                      ///< Of runs.
    bool draws_are_used;                ///< The scenario has `draw: fitted`.
    bool only_row;
    bool is_stochastic; ///< The runs that give the metrics are.
};
void warn_of_posterior(const Fit& fit, const PosteriorSetting& setting, Notes& notes);

} // namespace cordon
