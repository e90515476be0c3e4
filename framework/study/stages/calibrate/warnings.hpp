// The reasons not to trust a fit, in words. The manual's page on fitting lists the thresholds.
#pragma once

#include "engine/outcomes.hpp"
#include "search/fit/estimate.hpp"
#include "study/stages/calibrate/observations.hpp"

namespace cordon {

/// `inputs` are those that were fitted. Unless it is the `only_row`, the texts hold none of the
/// estimate's numbers, so that many rows with one fault give one warning.
void warn_of_fit(const search::Estimate& estimate, std::span<const Input> inputs,
                 const Observations& observations, bool only_row, Notes& notes);

} // namespace cordon
