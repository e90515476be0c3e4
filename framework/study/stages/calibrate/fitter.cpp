#include "study/stages/calibrate/fitter.hpp"

#include "core/checksum.hpp"
#include "search/sobol.hpp"
#include "search/unit_problem.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

/// A trial runs as far as the data do, whatever the horizon. A daily model needs the day after too.
std::vector<Assignment> ending_with_data(const Calibration& calibration,
                                         const Observations& observations) {
    std::vector<Assignment> with = calibration.with;
    with.push_back(
        {"horizon",
         Node::scalar(to_text(std::floor(observations.last_day()) + 1), calibration.fit_where),
         calibration.fit_where});
    return with;
}

} // namespace

Fitter::Fitter(const StageSetup& setup, FitCache& cache)
    : context_(setup.context), main_(setup.simulation), cache_(cache), observations_(setup),
      trial_(setup, ending_with_data(*setup.scenario.calibrate, observations_),
             observations_.metrics()),
      identity_(sha256(trial_.scenario().fit_identity())), seed_(setup.scenario.seed),
      evaluations_(
          setup.scenario.calibrate->evaluations.value_or(1500 * trial_.bounds().inputs.size())) {
    const std::size_t values = search::count_free(trial_.bounds().ranges);
    if (observations_.count() <= values) {
        throw InputError(setup.scenario.calibrate->fit_where,
                         fmt::format("{} observation(s) are too few to fit {} value(s)",
                                     observations_.count(), values),
                         R"(Widen "period", or vary fewer values.)");
    }
}

Fit Fitter::fit(std::span<const double> row_point) const {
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
    return shared == own || (found.estimate && predict_alike(own, shared, best, tolerance))
               ? found
               : cached(own);
}

Fit Fitter::cached(const std::vector<double>& base) const {
    std::string key = identity_;
    for (const double value : base) {
        key += fmt::format(" {}", value);
    }
    return cache_.get(context_.workers, key, [&] { return search_from(base); });
}

/// Wide bounds have stiff corners, where a run would take every step that the solver allows. So the
/// runs get a small budget, which grows until the best of them needs only a part of it.
Fit Fitter::search_from(std::span<const double> base) const {
    const Bounds& bounds = trial_.bounds();
    const double most = trial_.simulation().blueprint().solver.max_steps;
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
        fit.estimate = search::estimate({bounds.ranges, observations_.likelihood(), predict_all},
                                        {seed_, evaluations_, bounds.values_in(base)});
        if (!fit.estimate && !was_stiff) {
            return {std::nullopt, fit.failure.empty() ? "a signal is undefined on a day of the data"
                                                      : fit.failure};
        }
        if (fit.estimate) {
            search::Points best(bounds.inputs.size());
            best.push_back(fit.estimate->point);
            const Outcomes check = trial_.simulation().run(bounds.points_from(base, best),
                                                           was_stiff ? steps / 4 : steps);
            if (check.errors.empty()) {
                trial_.simulation().pass_on_warnings(check);
                if (was_stiff) {
                    context_.notes.note(fmt::format(
                        "Part of the bounds makes the model stiff, and the fit passed over runs of "
                        "more than {:.0f} steps. To search there too, set solver.max_steps.",
                        steps));
                }
                return fit;
            }
        }
        steps *= 10;
    }
}

/// A smooth run takes a few dozen steps, and a series that changes daily up to five a day.
double Fitter::first_budget() const {
    return trial_.scenario().sets_max_steps ? trial_.scenario().solver.max_steps
                                            : 1000 + 10 * trial_.simulation().point().back();
}

Outcomes Fitter::predict(std::span<const double> base, const search::Points& candidates,
                         double steps, search::Points& predictions) const {
    Outcomes outcomes =
        trial_.simulation().run(trial_.bounds().points_from(base, candidates), steps);
    for (std::size_t run = 0; run < candidates.size(); ++run) {
        observations_.predict(outcomes.of(run), predictions[run]);
    }
    return outcomes;
}

/// Whether each candidate either fails at both points, or predicts alike at both. One must not
/// fail.
bool Fitter::predict_alike(std::span<const double> one, std::span<const double> other,
                           const search::Points& candidates, double tolerance) const {
    search::Points first(observations_.width(), candidates.size());
    search::Points second = first;
    const std::size_t failed = predict(one, candidates, first_budget(), first).errors.size();
    predict(other, candidates, first_budget(), second);
    for (std::size_t run = 0; run < candidates.size(); ++run) {
        std::size_t next = 0;
        for (const ObservedSeries& series : observations_.series()) {
            const auto a = first[run].subspan(next, series.observations.size());
            const auto b = second[run].subspan(next, a.size());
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
