// Peaks, split into one for each stretch of time.
//
// A good policy holds the epidemic at its limit for weeks, so `max(I)` is the largest of many equal
// humps. Its slope is that of one hump, and a step along it raises the others. The peak within one
// piece of the policy is smooth, and to bound each of those is to bound the whole, at all times.
#pragma once

#include "study/stages/stage.hpp"

namespace cordon {

struct PeakStretches {
    /// For a metric that holds a peak: the same metric with the peak of each stretch in its place.
    std::map<std::string, std::vector<std::string>> of_metric;
    /// What the objective reads, if that is among those metrics.
    std::string objective;
    /// As `of_metric`, with each piece of the policy halved. Empty if they are halved there
    /// already.
    std::map<std::string, std::vector<std::string>> halved{};
};

/// Splits the peaks of the objective and of the constraints' metrics, which are `needs.extras`, and
/// adds the parts there. Only the gradient method has use for them. Under uncertainty it has none,
/// since the mean of the peaks is not the peak of the means. Throws InputError.
PeakStretches declare_stretches(Context& context, const Variant& scenario, Needs& needs);

} // namespace cordon
