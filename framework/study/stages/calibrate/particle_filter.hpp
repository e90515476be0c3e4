// The likelihood of a stochastic model, by the bootstrap filter. Particles run from report to
// report, are weighted by how well they predict each, and are resampled when few carry the weight.
#pragma once

#include "study/stages/calibrate/observations.hpp"
#include "study/stages/calibrate/trial.hpp"

#include <optional>
#include <set>

namespace cordon {

struct FilterRequest {
    std::span<const double> base;   ///< A point of the trial.
    std::span<const double> values; ///< Those that vary, and then each free noise.
    std::size_t particles;
    /// Filters with other `values`, or another `repeat`, have independent random numbers.
    std::uint64_t repeat = 0;
    std::size_t paths = 0; ///< How many whole runs to draw, given all the fitted reports.
};

struct Filtered {
    /// Minus infinity if some report left no particle, and NaN if a run failed.
    double log_likelihood = missing;
    double standard_error = missing;
    std::string failure{}; ///< Why it is not finite.
    std::set<std::string> warnings{};
    /// The least effective number of particles, and the report that brought it.
    double fewest = infinity;
    std::string hardest_report{};

    // For each path, unless the filter failed:
    search::Points predicted{
        0}; ///< As a `Predictor` of the future series gives, or else the fitted.
    std::vector<RunOrigin> origins{}; ///< Where the reports end. Not for a forecast.
};

/// Any thread may call it.
class ParticleFilter {
public:
    /// The particles go on to predict any `future` series, of which there is one for each that is
    /// fitted. `observations` must outlive it. Throws InputError.
    ParticleFilter(const StageSetup& setup, const Observations& observations,
                   std::span<const ObservedSeries> future = {});

    const TrialSimulation& trial() const { return trial_; }
    /// Throws InputError for a delay that cannot be, if `explains`.
    Filtered run(const FilterRequest& request, bool explains = false) const;

private:
    class Pass;

    const Observations& observations_;
    search::Likelihood likelihood_;
    std::vector<ObservedSeries> series_; ///< The fitted, and then the future.
    Predictor predictor_;
    TrialSimulation trial_;
    std::uint64_t seed_;
};

/// Whether the scenario's fit is of a stochastic run. Its `with` may choose another solver.
bool needs_filter(const Variant& scenario);

} // namespace cordon
