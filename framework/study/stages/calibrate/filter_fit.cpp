#include "study/stages/calibrate/filter_fit.hpp"

#include "core/text.hpp"
#include "search/statistics.hpp"
#include "study/inputs/cell_limit.hpp"

#include <fmt/format.h>

#include <iterator>

namespace cordon {
namespace {

/// A sampler's filter starts with one batch of lanes. Beyond the most, a fit would take hours, so
/// the user must ask for it.
constexpr std::size_t least_sampling_particles = 32;
constexpr std::size_t most_sampling_particles = 4096;
/// The paths that a fit keeps, for its bands and for runs from its filtered states, and the most
/// draws of a posterior among which they are shared.
constexpr std::size_t kept_paths = 1024;
constexpr std::size_t filtered_draws = 256;
/// At fixed values the likelihood is what counts, and more paths would cost as much as a filter of
/// a thousand particles. These give the ends of a band to about 8% of its half width.
constexpr std::size_t few_paths = 256;

void refuse_maximising(const Calibration& calibration, const Observations& observations,
                       bool has_free_values) {
    if (calibration.method == Calibration::Method::bayes) {
        return;
    }
    if (has_free_values) {
        throw InputError(
            calibration.where,
            "the likelihood of a stochastic run is itself an estimate, so \"method: "
            "likelihood\" cannot find its maximum",
            "Add \"method: bayes\" under calibrate. Or fit the deterministic model, by "
            "adding there: with: {solver: {method: dop853}}");
    }
    for (const ObservedSeries& series : observations.series()) {
        if (series.noise.is_fitted()) {
            series.entry.column.refuse(
                fmt::format("in a stochastic run only \"method: bayes\" can fit the noise of {}",
                            in_quotes(series.name)),
                fmt::format("Add that method under calibrate, or give the noise, as in: {{column: "
                            "{}, {}: 10}}",
                            series.column, search::is_for_counts(series.noise.law) ? "k" : "sd"));
        }
    }
}

} // namespace

FilterFit::FilterFit(const StageSetup& setup, const Observations& observations)
    : context_(setup.context), observations_(observations), filter_(setup, observations),
      particles_(setup.scenario.calibrate.value().particles), seed_(setup.scenario.seed),
      fixed_paths_(setup.scenario.uncertainty && setup.scenario.uncertainty->starts_filtered
                       ? kept_paths
                       : few_paths),
      samples_(search::count_free(trial().bounds().ranges) + observations.noise_names().size() > 0),
      width_(trial().simulation().particle_width() + observations.count() +
             observations.series().size() * setup.scenario.calibrate.value().forecast) {
    const Calibration& calibration = setup.scenario.calibrate.value();
    refuse_maximising(calibration, observations, search::count_free(trial().bounds().ranges) > 0);
    check_cells(cells_in(particles_.value_or(least_sampling_particles), width_), calibration.where,
                "the particles, with their predictions, are",
                "Lower calibrate.particles, or fit and forecast fewer days.");
}

Fit FilterFit::sample(std::span<const double> base, const search::Priors& priors,
                      const search::SamplerOptions& options, const std::string& key) const {
    const search::NoisyLikelihood likelihood{
        [&](std::span<const double> values, std::size_t particles, std::uint64_t repeat) {
            return filter_.run({base, values, particles, repeat}).log_likelihood;
        },
        particles_.value_or(least_sampling_particles),
        particles_.value_or(std::min(most_sampling_particles, limits::cells.value() / width_))};
    auto sampled = std::make_shared<const PosteriorFit>(
        fit_posterior(context_, {priors, {}, likelihood}, options, key));
    const search::Posterior& posterior = sampled->posterior;
    const std::size_t particles = posterior.particles;
    if (posterior.draws.empty()) {
        const search::Points middle = priors.at(search::Points(priors.ranges().size(), 1, 0.5));
        return {std::nullopt, "with the priors' medians, " + reason_at(base, middle[0], particles)};
    }

    // Each is the very filter that the chain accepted, so its paths are exact draws.
    const search::Points draws = some_draws(posterior, filtered_draws);
    std::vector<Filtered> filters(draws.size());
    context_.workers.for_each(draws.size(), [&](std::size_t i) {
        filters[i] = filter_.run({base, draws[i], particles, 0, kept_paths / filtered_draws});
    });
    search::Point centre;
    for (std::size_t k = 0; k < draws.dimensions(); ++k) {
        centre.push_back(search::mean(posterior.draws.column(k)));
    }
    std::size_t ignored = 0;
    const Filtered at_centre = closely_at(base, centre, 4 * particles, 0, ignored);
    search::Estimate estimate = means_of(*sampled, trial().bounds().inputs.size());
    estimate.log_likelihood =
        std::isfinite(at_centre.log_likelihood) ? at_centre.log_likelihood : missing;

    Fit fit = conclude(std::move(estimate), draws, particles, filters);
    if (fit.estimate) {
        fit.posterior = std::move(sampled);
        fit.filter.standard_error = at_centre.standard_error;
        if (posterior.nearby.share > rare_failures) {
            fit.failure = reason_at(base, posterior.nearby.example, particles);
        } else if (posterior.in_prior.share > 0) {
            context_.notes.note(
                "Some runs failed, far from the posterior, and count as impossible: " +
                reason_at(base, posterior.in_prior.example, particles));
        }
    }
    return fit;
}

Fit FilterFit::at_fixed_values(std::span<const double> base) const {
    const std::vector<search::Range>& ranges = trial().bounds().ranges;
    search::Points values(ranges.size(), 1);
    std::ranges::transform(ranges, values[0].begin(), &search::Range::min);
    std::size_t particles = particles_.value_or(0);
    Filtered filtered = particles_
                            ? filter_.run({base, values[0], particles, 0, fixed_paths_}, true)
                            : closely_at(base, values[0], 1024, fixed_paths_, particles);
    search::Estimate estimate{values.copy(0), {}, filtered.log_likelihood, {}};
    estimate.standard_errors.assign(ranges.size(), missing);
    estimate.law.ranges = ranges;
    estimate.confirmed = true;
    Fit fit = conclude(std::move(estimate), values, particles, {&filtered, 1});
    fit.filter = {particles, filtered.standard_error, filtered.fewest, filtered.hardest_report};
    return fit;
}

/// Pilots find how many particles give an error of about 0.1. The answer is from a further filter,
/// since one that was kept for its small error would be biased.
Filtered FilterFit::closely_at(std::span<const double> base, std::span<const double> values,
                               std::size_t pilot_size, std::size_t paths,
                               std::size_t& particles) const {
    constexpr double aim = 0.1;
    constexpr double reliable = 0.5;               // A filter understates any larger error.
    constexpr std::size_t most_cells = 10'000'000; // 80 MB, and a few seconds.
    const std::size_t most = std::max<std::size_t>(most_cells / width_, least_sampling_particles);
    particles = std::min(pilot_size, most);
    for (std::uint64_t repeat = 1; particles < most; ++repeat) {
        const Filtered pilot = filter_.run({base, values, particles, repeat}, true);
        if (std::isnan(pilot.log_likelihood)) {
            return pilot;
        }
        const bool is_reliable = pilot.standard_error < reliable;
        const double factor = is_reliable ? std::pow(pilot.standard_error / aim, 2) : 32;
        particles =
            std::min(particles * static_cast<std::size_t>(std::max(std::ceil(factor), 1.0)), most);
        if (is_reliable) {
            break;
        }
    }
    return filter_.run({base, values, particles, 0, paths}, true);
}

/// Adds what the paths of a filter at each of the draws predict.
Fit FilterFit::conclude(search::Estimate estimate, const search::Points& draws,
                        std::size_t particles, std::span<Filtered> filters) const {
    DrawnRuns runs{search::Points(draws.dimensions()), search::Points(observations_.width())};
    auto prediction = std::make_shared<Prediction>();
    for (std::size_t i = 0; i < filters.size(); ++i) {
        if (!filters[i].failure.empty()) {
            return {std::nullopt, filters[i].failure};
        }
        runs.append(draws[i], filters[i].predicted);
        std::ranges::move(filters[i].origins, std::back_inserter(prediction->origins));
        for (const std::string& warning : filters[i].warnings) {
            context_.notes.warn(warning);
        }
    }
    for (std::size_t k = 0; k < observations_.width(); ++k) {
        estimate.predicted.push_back(search::mean(runs.predicted.column(k)));
    }
    search::Point noises;
    for (std::size_t k = estimate.point.size(); k < draws.dimensions(); ++k) {
        noises.push_back(search::mean(draws.column(k)));
    }
    search::Likelihood likelihood = observations_.likelihood();
    likelihood.set_free(noises);
    estimate.series = likelihood.assess(estimate.predicted, 0);

    prediction->draws = draws;
    prediction->particles = particles;
    prediction->bands =
        runs.bands(observations_.series(), runs.values.size(), seed_, context_.workers);
    Fit fit{std::move(estimate), {}, {}, std::move(prediction)};
    fit.filter.particles = particles;
    return fit;
}

std::string FilterFit::reason_at(std::span<const double> base, std::span<const double> values,
                                 std::size_t particles) const {
    // Chance decides whether a filter fails, so a few are tried.
    for (std::uint64_t repeat = 0; repeat < 8; ++repeat) {
        if (Filtered filtered = filter_.run({base, values, particles, repeat}, true);
            !filtered.failure.empty()) {
            return std::move(filtered.failure);
        }
    }
    return "a run fails now and then";
}

bool FilterFit::filter_alike(std::span<const double> one, std::span<const double> other,
                             const search::Points& candidates) const {
    const std::size_t varied = trial().bounds().inputs.size();
    bool any_finite = false;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        search::Point values = candidates.copy(i);
        values.resize(varied);
        for (const search::FreeNoise& noise : observations_.likelihood().free_noises()) {
            values.push_back(noise.typical);
        }
        const double first = filter_.run({one, values, least_sampling_particles}).log_likelihood;
        const double second = filter_.run({other, values, least_sampling_particles}).log_likelihood;
        if (first != second && !(std::isnan(first) && std::isnan(second))) {
            return false;
        }
        any_finite = any_finite || std::isfinite(first);
    }
    return any_finite;
}

void warn_of_filter(const Fit& fit, bool only_row, Notes& notes) {
    // Beyond these, chains stick for long spells; and one filter understates its own error.
    constexpr double most_noise = 1.7;
    constexpr double most_error = 0.7;
    constexpr double least_effective = 5;
    const FilterFacts& facts = fit.filter;
    const std::string remedy = "Raise calibrate.particles. If that helps little, the model is far "
                               "from the data, or their noise is set too low.";
    if (fit.posterior) {
        const double noise = fit.posterior->posterior.noise;
        if (only_row) {
            notes.note(
                fmt::format("The filter has {} particles, with which the log-likelihood has a "
                            "standard deviation of {:.2g} over the posterior.",
                            facts.particles, noise));
        }
        if (noise > most_noise) {
            notes.warn("The filter's likelihood is so noisy that the chains stick. " + remedy);
        }
    } else if (facts.fewest <
               std::min(least_effective, 0.5 * static_cast<double>(facts.particles))) {
        notes.warn(fmt::format("Only a few particles explain {}, so log_likelihood is likely to be "
                               "too low, by more than log_likelihood_se shows. {}",
                               only_row ? facts.hardest_report : "some report", remedy));
    } else if (facts.standard_error > most_error) {
        notes.warn("The filter's log_likelihood is noisy, and likely to be too low. " + remedy);
    }
}

} // namespace cordon
