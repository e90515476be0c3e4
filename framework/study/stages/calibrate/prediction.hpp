// What a fit predicts of its own reports, with the noise of each.
#pragma once

#include "core/workers.hpp"
#include "search/fit/estimate.hpp"
#include "study/stages/calibrate/observations.hpp"

#include <functional>

namespace cordon {

/// Runs of the model at values drawn from a fit.
struct DrawnRuns {
    search::Points values;    ///< The varied values, and then each free noise.
    search::Points predicted; ///< As a `Predictor` gives them.

    /// Adds some runs that share their values.
    void append(std::span<const double> shared, const search::Points& runs);
    /// Drops the runs that failed, and any that `keep` turns down.
    void retain(const std::function<bool(std::size_t run)>& keep = {});
    /// A row for each report of `series`, with its predictive quantiles at `levels`.
    search::Points quantiles(std::span<const ObservedSeries> series, std::span<const double> levels,
                             std::size_t samples, std::uint64_t seed, Workers& workers) const;
    /// The same at 5%, 50% and 95%.
    search::Points bands(std::span<const ObservedSeries> series, std::size_t samples,
                         std::uint64_t seed, Workers& workers) const;
};

struct Prediction {
    search::Points draws{0}; ///< As in `DrawnRuns`. Not empty.
    search::Points bands{0}; ///< For each report, its 5%, 50% and 95% quantiles.
    /// The share of draws from a maximum's normal distribution that fit as well as it promises.
    double sound_share = 1;
    /// The binomial series whose signals mostly pass 1 within the bounds, as a share cannot.
    std::vector<std::size_t> not_shares{};
    /// Of a stochastic run: its filter's size, and equally many filtered states for each draw.
    std::size_t particles = 0;
    std::vector<RunOrigin> origins{};
};

/// From a posterior's draws or, if that is null, from the normal distribution around the estimate.
Prediction predict_reports(const Observations& observations, const search::FitProblem& problem,
                           const search::Estimate& estimate, const search::Points* posterior,
                           std::uint64_t seed, Workers& workers);

/// At most so many of the draws as memory allows runs of `metrics` each, evenly spaced.
search::Points affordable_draws(const search::Points& draws, std::size_t metrics);
/// The first `count` values of each draw.
search::Points leading_values(const search::Points& draws, std::size_t count);

/// The table `fit`: each series beside its fitted values and its band.
Outline course_outline(const Observations& observations);
Table course_table(const Observations& observations, std::span<const double> fitted_values,
                   const Prediction& prediction, double start_date);

} // namespace cordon
