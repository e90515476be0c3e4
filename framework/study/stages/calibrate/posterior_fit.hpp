// `method: bayes`: sampling the posterior of a trial's values.
#pragma once

#include "engine/outcomes.hpp"
#include "scenario/stages.hpp"
#include "search/bayes/sampler.hpp"
#include "search/fit/estimate.hpp"
#include "study/inputs/context.hpp"

namespace cordon {

/// Its values are those of the bounds, and then each free noise.
struct PosteriorFit {
    search::Posterior posterior;
    std::vector<search::Range> ranges;
    std::vector<bool> has_law; ///< False for a flat prior.
    search::Points prior;      ///< An even sample.
};

/// How many draws the chains keep, and which of those are written.
struct DrawLayout {
    /// For the `draws` that the scenario asks for, or the next number that the chains share evenly.
    DrawLayout(std::size_t wanted, bool is_filtered);

    std::size_t chains = 0;
    std::size_t written_per_chain = 0;
    /// Every so many draws, one is written. Chains need more draws to show that they have mixed
    /// than a user may want.
    std::size_t stride = 1;

    std::size_t written() const { return chains * written_per_chain; }
};

/// The model at one point of the trial, with a limit on the steps of a run.
struct TrialRuns {
    const search::Likelihood& likelihood;
    std::size_t varied; ///< The values that a run takes. It ignores any after them.
    /// Sets a row of predictions for each row of values. Any thread may call it.
    std::function<Outcomes(const search::Points& values, search::Points& predictions)> predict;
};

/// Sets the log-likelihood of each point, as `search::BayesProblem` wants it.
void score_runs(const TrialRuns& runs, const search::Points& points, std::span<double> logs);

/// A failure among a thousand of the chains' steps is too rare to shape the posterior.
inline constexpr double rare_failures = 1e-3;

/// `key` names the fit's checkpoint. It has no draws if no point of the prior has a likelihood.
PosteriorFit fit_posterior(Context& context, const search::BayesProblem& problem,
                           search::SamplerOptions options, const std::string& key);

/// Up to `count` draws, spread evenly over all chains.
search::Points some_draws(const search::Posterior& posterior, std::size_t count);

/// The posterior's means and standard deviations of the first `varied` values.
search::Estimate means_of(const PosteriorFit& fit, std::size_t varied);
/// Those, and its mean of each prediction.
search::Estimate summarize(const PosteriorFit& fit, const TrialRuns& runs);

} // namespace cordon
