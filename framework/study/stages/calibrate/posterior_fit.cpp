#include "study/stages/calibrate/posterior_fit.hpp"

#include "search/sobol.hpp"
#include "search/statistics.hpp"
#include "study/stages/calibrate/fit_checkpoint.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

std::string status_of(const search::SamplerState& state, const search::SamplerOptions& options) {
    if (state.round == 0) {
        return fmt::format("Fitting: tempering, with the likelihood to the power {:.2g}",
                           state.power);
    }
    return fmt::format("Fitting: round {} of the chains, {}% done{}", state.round,
                       100 * state.draws.size() / (options.chains * options.draws_per_chain),
                       state.round > 1 ? fmt::format("; R-hat was {:.3f}", state.last_rhat) : "");
}

} // namespace

void score_runs(const TrialRuns& runs, const search::Points& points, std::span<double> logs) {
    search::Points predictions(runs.likelihood.width(), points.size(), missing);
    const Outcomes outcomes = runs.predict(points, predictions);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double log =
            runs.likelihood.log_likelihood(predictions[i], points[i].subspan(runs.varied));
        logs[i] = std::isfinite(log) && !outcomes.errors.contains(i) ? log : missing;
    }
}

DrawLayout::DrawLayout(std::size_t wanted, bool is_filtered) {
    // Fewer chains leave lanes empty, and more would each be too short for R-hat. A filter fills
    // the lanes by itself.
    const std::size_t least_chains = is_filtered ? 4 : 16;
    const std::size_t most_chains = 2 * least_chains;
    constexpr std::size_t least_kept = 2000;
    for (std::size_t total = wanted; chains == 0; ++total) {
        for (std::size_t count = least_chains; count <= most_chains; ++count) {
            if (total % count == 0) {
                chains = count;
                written_per_chain = total / count;
            }
        }
    }
    stride = (least_kept + written() - 1) / written();
}

PosteriorFit fit_posterior(Context& context, const search::BayesProblem& problem,
                           search::SamplerOptions options, const std::string& key) {
    FitCheckpoint checkpoint(context.fit_watch.folder, key);
    std::optional<search::SamplerState> stored = checkpoint.load();
    if (stored && context.fit_watch.notify) {
        context.fit_watch.notify(
            {Severity::note,
             fmt::format("resuming a fit with {:.0f} runs done.", stored->evaluations)});
    }
    options.observe = [&](const search::SamplerState& state) {
        checkpoint.offer(state);
        if (context.fit_watch.status) {
            const bool is_done = state.phase == search::SamplerState::Phase::finished;
            context.fit_watch.status(is_done ? "" : status_of(state, options));
        }
    };
    const std::vector<search::Range>& ranges = problem.priors.ranges();
    PosteriorFit fit{search::sample_posterior(problem, options, context.workers,
                                              std::move(stored).value_or(search::SamplerState{})),
                     ranges,
                     {},
                     search::Points(ranges.size())};
    const search::Points sample =
        problem.priors.at(search::sobol_points(ranges.size(), 2048, options.seed));
    for (std::size_t i = 0; i < sample.size(); ++i) {
        if (std::ranges::none_of(sample[i], [](double value) { return std::isnan(value); })) {
            fit.prior.push_back(sample[i]);
        }
    }
    for (std::size_t k = 0; k < ranges.size(); ++k) {
        fit.has_law.push_back(problem.priors.has_law(k));
    }
    return fit;
}

search::Points some_draws(const search::Posterior& posterior, std::size_t count) {
    const search::Points& all = posterior.draws;
    count = std::min(count, all.size());
    search::Points some(all.dimensions());
    for (std::size_t i = 0; i < count; ++i) {
        some.push_back(all[i * all.size() / count]);
    }
    return some;
}

search::Estimate means_of(const PosteriorFit& fit, std::size_t varied) {
    search::Estimate estimate{};
    for (std::size_t k = 0; k < varied; ++k) {
        const std::vector<double> column = fit.posterior.draws.column(k);
        estimate.point.push_back(search::mean(column));
        estimate.standard_errors.push_back(fit.ranges[k].is_free() ? search::deviation(column)
                                                                   : missing);
        estimate.law.ranges.push_back(fit.ranges[k]);
    }
    estimate.confirmed = fit.posterior.converged();
    return estimate;
}

search::Estimate summarize(const PosteriorFit& fit, const TrialRuns& runs) {
    const search::Points& draws = fit.posterior.draws;
    search::Estimate estimate = means_of(fit, runs.varied);
    search::Points centre(draws.dimensions(), 1);
    for (std::size_t k = 0; k < draws.dimensions(); ++k) {
        centre[0][k] = search::mean(draws.column(k));
    }
    score_runs(runs, centre, {&estimate.log_likelihood, 1});

    // A thousand draws give a mean to a thirtieth of the posterior's spread.
    const search::Points some = some_draws(fit.posterior, 1000);
    estimate.predicted.resize(runs.likelihood.width());
    constexpr std::size_t batch = 128;
    for (std::size_t first = 0; first < some.size(); first += batch) {
        const search::Points part = some.part(first, std::min(batch, some.size() - first));
        search::Points predictions(runs.likelihood.width(), part.size());
        runs.predict(part, predictions);
        for (std::size_t i = 0; i < part.size(); ++i) {
            for (std::size_t k = 0; k < predictions.dimensions(); ++k) {
                estimate.predicted[k] += predictions[i][k] / static_cast<double>(some.size());
            }
        }
    }
    search::Likelihood likelihood = runs.likelihood;
    likelihood.set_free(centre[0].subspan(runs.varied));
    estimate.series = likelihood.assess(estimate.predicted, 0);
    return estimate;
}

} // namespace cordon
