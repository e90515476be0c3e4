#include "study/stages/calibrate/fitter.hpp"

#include "core/checksum.hpp"
#include "search/sobol.hpp"
#include "search/unit_problem.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/calibrate/unexplained.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// For a global search, or at most for a sampler, which most often needs a tenth of it. A filter's
/// sampler has fewer chains, and counts filters.
std::size_t usual_evaluations(const Calibration& calibration, std::size_t values, bool has_filter) {
    const std::size_t for_sampler = has_filter ? 30'000 : 500'000;
    return std::max<std::size_t>(values, 1) *
           (calibration.method == Calibration::Method::bayes ? for_sampler : 1500);
}

std::unique_ptr<const TrialSimulation> plain_trial(const StageSetup& setup,
                                                   const Observations& observations) {
    return std::make_unique<const TrialSimulation>(
        setup, ending_after(setup.scenario.calibrate.value(), observations.last_day()),
        observations.metrics());
}

} // namespace

Fitter::Fitter(const StageSetup& setup, FitCache& cache)
    : context_(setup.context), main_(setup.simulation), cache_(cache), observations_(setup),
      filter_(needs_filter(setup.scenario) ? std::make_unique<const FilterFit>(setup, observations_)
                                           : nullptr),
      own_trial_(filter_ ? nullptr : plain_trial(setup, observations_)),
      trial_(filter_ ? filter_->trial() : *own_trial_), priors_(setup, trial_, observations_),
      identity_(sha256(trial_.scenario().fit_identity())), seed_(setup.scenario.seed),
      evaluations_(setup.scenario.calibrate->evaluations.value_or(
          usual_evaluations(*setup.scenario.calibrate, names().size(), has_filter()))) {
    const Calibration& calibration = *setup.scenario.calibrate;
    if (calibration.particles && !filter_) {
        context_.notes.note(
            "calibrate.particles is not used where the fitted run is deterministic.");
    }
    if (calibration.method == Calibration::Method::bayes) {
        layout_.emplace(calibration.draws, has_filter());
        check_cells(cells_in(layout_->written() * layout_->stride, names().size()),
                    calibration.where, "the draws of the posterior are", "Lower calibrate.draws.");
        if (layout_->written() != calibration.draws) {
            context_.notes.note(
                fmt::format("The posterior has {} draws, so that its {} chains are equally long.",
                            layout_->written(), layout_->chains));
        }
        return;
    }
    const auto values = static_cast<std::size_t>(
        std::ranges::count_if(calibration.vary, [](const VariedPath& varied) {
            return varied.range.is_free() && !varied.prior;
        }));
    if (observations_.count() <= values) {
        throw InputError(calibration.fit_where,
                         fmt::format("{} observation(s) are too few to fit {} value(s)",
                                     observations_.count(), values),
                         R"(Widen "period", or vary fewer values.)");
    }
}

double Fitter::cost() const {
    const std::size_t tries = filter_ && !filter_->samples() ? 1 : evaluations_;
    return static_cast<double>(tries) *
           static_cast<double>(filter_ ? filter_->usual_particles() : 1) *
           trial_.simulation().cost();
}

Fit Fitter::fit(std::span<const double> row_point) const {
    if (filter_ && !filter_->samples()) {
        return cached(trial_.point_for(row_point)); // Sharing would cost more than it saves.
    }
    const Simulation& simulation = trial_.simulation();
    const std::vector<search::Range>& ranges = trial_.bounds().ranges;
    // A switch that changes nothing still moves the solver's steps, and so its error.
    const double tolerance = std::min(100 * simulation.blueprint().solver.rtol, 1e-6);
    const search::Points probes =
        search::values_at(ranges, search::sobol_points(ranges.size(), 32, seed_));

    // Each value that makes no difference anywhere in the bounds goes back to the scenario's own.
    const std::vector<double> own = trial_.point_for(row_point);
    std::vector<double> shared = own;
    for (std::size_t input = 0; input < own.size(); ++input) {
        std::vector<double> reset = shared;
        reset[input] = simulation.point()[input];
        // A stand-in is another row's value, on which not even this row's last digits may depend.
        if (reset[input] != own[input] && std::ranges::count(trial_.bounds().inputs, input) == 0 &&
            !priors_.reads(input) &&
            predict_alike(shared, reset, probes,
                          main_.has_stand_in(simulation.inputs()[input].name) ? 0 : tolerance)) {
            shared = std::move(reset);
        }
    }
    Fit found = cached(shared);
    search::Points best(ranges.size());
    if (found.estimate) {
        best.push_back(found.estimate->point);
    }
    if (found.posterior) {
        best = some_draws(found.posterior->posterior, 256);
    }
    return shared == own || (found.estimate && predict_alike(own, shared, best, tolerance))
               ? found
               : cached(own);
}

Fit Fitter::cached(const std::vector<double>& base) const {
    std::string key = identity_;
    if (filter_ && !filter_->samples()) {
        key += fmt::format(" {} paths", filter_->fixed_paths());
    }
    for (const double value : base) {
        key += fmt::format(" {}", value);
    }
    return cache_.get(context_.workers, key, layout_ || filter_ ? 16 : 1, [&] {
        if (filter_) {
            return filter_->samples() ? filter_->sample(base, priors_.at(base),
                                                        sampler_options(base, layout_.value()), key)
                                      : filter_->at_fixed_values(base);
        }
        Fit fit = layout_ ? sample_from(base, key) : search_from(base);
        if (fit.estimate) {
            fit.prediction = std::make_shared<const Prediction>(predict_from(base, fit));
        }
        return fit;
    });
}

search::SamplerOptions Fitter::sampler_options(std::span<const double> base,
                                               const DrawLayout& layout) const {
    search::SamplerOptions options{seed_, layout.chains, layout.written_per_chain * layout.stride,
                                   static_cast<double>(evaluations_),
                                   trial_.bounds().values_in(base)};
    for (const search::FreeNoise& noise : observations_.likelihood().free_noises()) {
        options.start.push_back(noise.typical);
    }
    return options;
}

/// Wide bounds have stiff corners, where a run would take every step that the solver allows. So the
/// runs get a small budget, which grows until the best of them needs only a part of it.
Fit Fitter::search_from(std::span<const double> base) const {
    const Bounds& bounds = trial_.bounds();
    const double most = trial_.simulation().blueprint().solver.max_steps;
    const search::Priors priors = priors_.at(base);
    double steps = first_budget();
    while (true) {
        Fit fit;
        bool was_stiff = false;
        const auto predict_all = [&](const search::Points& candidates,
                                     search::Points& predictions) {
            const Outcomes outcomes = predict(base, candidates, steps, predictions);
            for (const auto& [run, reason] : outcomes.errors) {
                if (steps < most && outcomes.out_of_steps.contains(run)) {
                    was_stiff = true;
                } else if (fit.failure.empty()) {
                    fit.failure = reason;
                }
            }
        };
        fit.estimate =
            search::estimate({priors.ranges(), observations_.likelihood(), predict_all, priors},
                             {seed_, evaluations_, bounds.values_in(base)});
        if (!fit.estimate && !was_stiff) {
            return {std::nullopt,
                    fit.failure.empty()
                        ? why_undefined(
                              base, search::values_at(bounds.ranges,
                                                      search::Points(bounds.ranges.size(), 1, 0.5))
                                        .copy(0))
                        : fit.failure};
        }
        if (fit.estimate) {
            search::Points best(bounds.inputs.size());
            best.push_back(fit.estimate->point);
            const Outcomes check = trial_.run(base, best, was_stiff ? steps / 4 : steps);
            if (check.errors.empty()) {
                trial_.simulation().pass_on_warnings(check);
                if (was_stiff) {
                    note_stiffness(steps);
                }
                return fit;
            }
        }
        steps *= 10;
    }
}

/// The budget of steps grows likewise, until the posterior lies well clear of the runs that it
/// cuts.
Fit Fitter::sample_from(std::span<const double> base, const std::string& key) const {
    const search::Priors priors = priors_.at(base);
    if (search::count_free(priors.ranges()) == 0) {
        return search_from(base);
    }
    const Simulation& simulation = trial_.simulation();
    const Bounds& bounds = trial_.bounds();
    const search::Likelihood likelihood = observations_.likelihood();
    const search::SamplerOptions options = sampler_options(base, layout_.value());
    for (double steps = first_budget();; steps *= 10) {
        const TrialRuns runs{likelihood, bounds.inputs.size(),
                             [&](const search::Points& values, search::Points& predictions) {
                                 return predict(base, values, steps, predictions);
                             }};
        auto sampled = std::make_shared<const PosteriorFit>(
            fit_posterior(context_, {priors, std::bind_front(score_runs, std::cref(runs))}, options,
                          fmt::format("{} {}", key, steps)));
        const search::Posterior& posterior = sampled->posterior;
        const std::string in_prior = reason_for(base, posterior.in_prior, steps);
        const std::string nearby = reason_for(base, posterior.nearby, steps);
        const bool was_stiff = posterior.in_prior.share > 0 && in_prior.empty();
        const Outcomes check = trial_.run(
            base, some_draws(posterior, 128),
            was_stiff && steps < simulation.blueprint().solver.max_steps ? steps / 4 : steps);
        if ((was_stiff && (posterior.draws.empty() || !check.out_of_steps.empty())) ||
            (posterior.nearby.share > rare_failures && nearby.empty())) {
            continue;
        }
        if (posterior.draws.empty()) {
            return {std::nullopt,
                    in_prior.empty() ? "the priors leave no value possible" : in_prior};
        }
        simulation.pass_on_warnings(check);
        if (was_stiff) {
            note_stiffness(steps);
        } else if (posterior.in_prior.share > 0 && posterior.nearby.share <= rare_failures) {
            context_.notes.note(
                "Some runs failed, far from the posterior, and count as impossible: " + in_prior);
        }
        return {summarize(*sampled, runs), posterior.nearby.share > rare_failures ? nearby : "",
                sampled};
    }
}

/// Why some runs failed. Empty if none did, or if only the fit's own budget of steps stopped them.
std::string Fitter::reason_for(std::span<const double> base, const search::FailedRuns& failed,
                               double steps) const {
    if (failed.example.empty()) {
        return {};
    }
    search::Points one(failed.example.size());
    one.push_back(failed.example);
    const Simulation& simulation = trial_.simulation();
    const Outcomes outcomes = trial_.run(base, one, steps);
    if (outcomes.errors.empty()) {
        return why_undefined(base, failed.example);
    }
    const bool was_cut =
        steps < simulation.blueprint().solver.max_steps && !outcomes.out_of_steps.empty();
    return was_cut ? "" : outcomes.errors.begin()->second;
}

void Fitter::note_stiffness(double steps) const {
    context_.notes.note(
        fmt::format("Part of the bounds makes the model stiff, and the fit passed over runs of "
                    "more than {:.0f} steps. To search there too, set solver.max_steps.",
                    steps));
}

std::string Fitter::why_undefined(std::span<const double> base, const search::Point& values) const {
    search::Points one(values.size());
    one.push_back(values);
    const Outcomes outcomes = trial_.run(base, one);
    return describe_undefined(observations_, outcomes.of(0), trial_.scenario().start_date);
}

Prediction Fitter::predict_from(std::span<const double> base, const Fit& fit) const {
    const search::Estimate& estimate = fit.estimate.value();
    const Simulation& simulation = trial_.simulation();
    // Draws may reach stiff corners too, so their runs get a budget like that of the fit.
    search::Points best(estimate.point.size());
    best.push_back(estimate.point);
    const std::vector<double> point = trial_.bounds().points_from(base, best);
    double steps = first_budget();
    while (steps < simulation.blueprint().solver.max_steps &&
           !simulation.run(point, steps / 4).out_of_steps.empty()) {
        steps *= 10;
    }
    const search::FitProblem problem{
        estimate.law.ranges, observations_.likelihood(),
        [&](const search::Points& values, search::Points& predictions) {
            predict(base, values, steps, predictions);
        },
        layout_ ? search::Priors() : priors_.at(base)};
    return predict_reports(observations_, problem, estimate,
                           fit.posterior ? &fit.posterior->posterior.draws : nullptr, seed_,
                           context_.workers);
}

/// A smooth run takes a few dozen steps, and a series that changes daily up to five a day.
double Fitter::first_budget() const {
    return trial_.scenario().sets_max_steps ? trial_.scenario().solver.max_steps
                                            : 1000 + 10 * trial_.simulation().point().back();
}

Outcomes Fitter::predict(std::span<const double> base, const search::Points& candidates,
                         double steps, search::Points& predictions) const {
    Outcomes outcomes = trial_.run(base, candidates, steps);
    for (std::size_t run = 0; run < candidates.size(); ++run) {
        observations_.predict(outcomes.of(run), predictions[run]);
    }
    return outcomes;
}

/// Whether each candidate either fails at both points, or predicts alike at both. One must not
/// fail.
bool Fitter::predict_alike(std::span<const double> one, std::span<const double> other,
                           const search::Points& candidates, double tolerance) const {
    if (filter_) {
        return filter_->filter_alike(one, other, candidates);
    }
    search::Points first(observations_.width(), candidates.size());
    search::Points second = first;
    const std::size_t failed = predict(one, candidates, first_budget(), first).errors.size();
    predict(other, candidates, first_budget(), second);
    // Each series is compared on its own scale, and so is each noise that a run predicts.
    std::vector<std::size_t> lengths;
    for (const ObservedSeries& series : observations_.series()) {
        lengths.push_back(series.observations.size());
    }
    lengths.insert(lengths.end(), observations_.width() - observations_.count(), 1);
    for (std::size_t run = 0; run < candidates.size(); ++run) {
        std::size_t next = 0;
        for (const std::size_t length : lengths) {
            const auto a = first[run].subspan(next, length);
            const auto b = second[run].subspan(next, length);
            next += a.size();
            const double size = search::squared_distance(a, search::Point(a.size()));
            if (!(search::squared_distance(a, b) <= tolerance * tolerance * size) &&
                !(std::isnan(a[0]) && std::isnan(b[0]))) {
                return false;
            }
        }
    }
    return failed < candidates.size();
}

} // namespace cordon
