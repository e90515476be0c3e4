// The reports that a forecast is of: those that the data hold beyond the fitted period, and further
// ones at each series' own pace.
#pragma once

#include "study/stages/calibrate/observations.hpp"

namespace cordon {

struct ForecastTargets {
    double origin; ///< The last day that any fitted report covers.
    /// One for each fitted series, with the reports that end after the origin. There may be none.
    std::vector<ObservedSeries> series{};
    std::vector<double> steps{}; ///< For each, the days from one report to the next.
};

/// Throws InputError.
ForecastTargets forecast_targets(const StageSetup& setup, const Observations& fitted);

} // namespace cordon
