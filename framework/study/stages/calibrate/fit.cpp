#include "study/stages/calibrate/fit.hpp"

#include "core/checksum.hpp"
#include "study/stages/bounds.hpp"
#include "study/stages/calibrate/fitter.hpp"
#include "study/stages/calibrate/forecast.hpp"
#include "study/stages/calibrate/summary.hpp"
#include "study/stages/calibrate/unexplained.hpp"
#include "study/stages/calibrate/warnings.hpp"
#include "study/stages/each_point.hpp"
#include "study/stages/headings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace cordon {
namespace {

/// A longer delay, or another likelihood, may leave reports out, and so raise the likelihood.
void warn_if_incomparable(const StageSetup& setup, const Observations& observations,
                          FitCache& fits) {
    const DataRequest& request = setup.scenario.data;
    std::string data =
        request.sources.to_yaml() + request.regions.to_yaml() + request.period.to_yaml();
    for (const Assignment& change : setup.scenario.calibrate->with) {
        data += may_be_input(change.path) ? "" : change.path + change.value.to_yaml();
    }
    for (const ObservedSeries& series : observations.series()) {
        data += '\n' + series.name;
    }
    if (!fits.uses_as_many(sha256(data), observations.count())) {
        setup.context.notes.warn(
            "The rows' fits use different numbers of reports from the same data, so their "
            "log_likelihood, aic and log_evidence cannot be compared. Start \"period\" on a day "
            "that every row can fit.");
    }
}

/// Of sound draws, one in a thousand lies outside the likelihood's 99.9% confidence region. Once a
/// tenth do, they can fill both tails beyond the 5% and 95% quantiles that the results show.
void warn_of_unsound_draws(const Prediction& prediction, bool only_row, Notes& notes) {
    if (prediction.sound_share < 0.9) {
        notes.warn(fmt::format(
            "The data rule out {} of the draws of \"draw: fitted\", which come from a normal "
            "distribution that does not follow this likelihood. So the means, ranges and chances "
            "over the draws are wrong. Under \"calibrate\", write \"method: bayes\".",
            only_row ? fmt::format("{:.0f}%", 100 * (1 - prediction.sound_share))
                     : "over a tenth"));
    }
}

class FitStage final : public Stage {
public:
    FitStage(const StageSetup& setup, FitCache& fits, bool horizon_varies, StagePtr inner)
        : context_(setup.context), simulation_(setup.simulation), inner_(std::move(inner)),
          bounds_(setup.scenario.calibrate->vary, simulation_), fitter_(setup, fits),
          summary_(fitted_inputs(), fitter_, setup.scenario.start_date),
          headings_(summary_.headings()),
          draws_are_used_(setup.scenario.uncertainty && setup.scenario.uncertainty->fitted > 0),
          starts_filtered_(setup.scenario.uncertainty &&
                           setup.scenario.uncertainty->starts_filtered) {
        state_start(setup, horizon_varies);
        warn_if_incomparable(setup, fitter_.observations(), fits);
        if (setup.scenario.calibrate->forecast > 0) {
            forecast_.emplace(setup, fitter_.observations());
            std::ranges::move(forecast_->headings(), std::back_inserter(headings_));
        }
        headings_.insert(headings_.end(), inner_->headings().begin(), inner_->headings().end());
        refuse_clashes(headings_, "calibrate", setup.scenario.calibrate->where);
    }

    const std::vector<Heading>& headings() const override { return headings_; }
    std::vector<Outline> outlines() const override {
        std::vector<Outline> tables = inner_->outlines();
        std::ranges::move(summary_.outlines(), std::back_inserter(tables));
        if (forecast_) {
            std::ranges::move(forecast_->outlines(), std::back_inserter(tables));
        }
        return tables;
    }
    double cost() const override { return fitter_.cost() + inner_->cost(); }

    Findings run(std::span<const double> points, const Request& request) const override {
        return run_each(context_.workers, points, simulation_.inputs().size(),
                        [&](std::span<const double> point) { return fit_row(point, request); });
    }

    std::optional<FittedLaw> fitted_law(std::span<const double> point) const override {
        const Fit fit = fitter_.fit(point);
        return fit.estimate ? std::optional(law_of(fit)) : std::nullopt;
    }

private:
    std::vector<Input> fitted_inputs() const {
        std::vector<Input> inputs;
        std::ranges::transform(bounds_.inputs, std::back_inserter(inputs),
                               [&](std::size_t index) { return simulation_.inputs()[index]; });
        return inputs;
    }

    /// Says where the runs that give the metrics begin, which a stochastic fit leaves open.
    void state_start(const StageSetup& setup, bool horizon_varies) const {
        if (!starts_filtered_) {
            if (fitter_.has_filter() && simulation_.replicate_input()) {
                context_.notes.note(
                    "The metrics are of new outbreaks, which need not follow the observed one. To "
                    "go on from where the data end, add: uncertainty: {start: filtered}");
            }
            return;
        }
        const Location& where = setup.scenario.uncertainty.value().where;
        if (!fitter_.has_filter()) {
            throw InputError(where, "only the fit of a stochastic run has filtered states",
                             "Remove \"start\", or any solver under calibrate.with.");
        }
        const std::string end = simulation_.calendar().unit_name() + ' ' +
                                to_text(fitter_.observations().predictor().last_report());
        if (!horizon_varies &&
            simulation_.point().back() <= fitter_.observations().predictor().last_report()) {
            throw InputError(setup.scenario.place_of({"horizon", "uncertainty"}),
                             "the runs start from the filtered states on " + end +
                                 ", so the horizon must be later",
                             "The horizon counts from time 0, and not from the end of the data.");
        }
        context_.notes.note(
            "Each run starts from the filtered states on " + end +
            ", where the data end. Policies act only from then, and peaks, integrals and the "
            "trajectory cover only what follows.");
    }

    FittedLaw law_of(const Fit& fit) const {
        const std::size_t varied = bounds_.inputs.size();
        const PosteriorFit* const sampled = fit.posterior.get();
        FittedLaw law{bounds_.inputs, fit.estimate.value().law, search::Points(varied)};
        if (starts_filtered_) {
            const search::Points& draws = fit.prediction->draws;
            law.origins = fit.prediction->origins;
            for (std::size_t i = 0; i < law.origins.size(); ++i) {
                law.draws.push_back(draws[i * draws.size() / law.origins.size()].first(varied));
            }
        } else if (fitter_.has_filter() && sampled == nullptr) {
            law.draws.push_back(fit.estimate.value().point); // Every value is held fixed.
        } else if (const std::optional<DrawLayout>& layout = fitter_.layout();
                   layout && sampled != nullptr) {
            // Those that are written, so that drawing from the file gives the same.
            for (std::size_t i = 0; i < layout->written(); ++i) {
                law.draws.push_back(
                    sampled->posterior.draws[i * layout->stride].first(bounds_.inputs.size()));
            }
        }
        return law;
    }

    Findings fit_row(std::span<const double> point, Request request) const {
        const Fit fit = fitter_.fit(point);
        const std::optional<search::Estimate>& estimate = fit.estimate;
        const std::string& failure = fit.failure;
        if (!estimate) {
            return failed_row(
                point, headings_.size(),
                (fitter_.has_filter() ? "the filter failed: " : "every run of the fit failed: ") +
                    failure);
        }
        // The first release ran plain fits with counts that the model rules out, so they still run.
        if (const std::optional<InputError> refusal =
                find_unexplained(fitter_.observations(), estimate->predicted,
                                 !fitter_.layout() && !estimate->has_priors,
                                 simulation_.start_date(), context_.notes)) {
            if (request.only_row) {
                throw InputError(*refusal);
            }
            return failed_row(point, headings_.size(), refusal->cause() + ". " + refusal->remedy());
        }
        warn_of_prediction(fitter_.observations(), *fit.prediction, forecast_.has_value(),
                           context_.notes);
        if (draws_are_used_) {
            warn_of_unsound_draws(*fit.prediction, request.only_row, context_.notes);
        }
        if (!failure.empty()) {
            context_.notes.warn("Some runs failed, and the fit passed over them: " + failure);
        }
        const std::vector<Input> inputs = fitted_inputs();
        if (fitter_.has_filter()) {
            warn_of_filter(fit, request.only_row, context_.notes);
        }
        if (fit.posterior) {
            warn_of_posterior(fit,
                              {inputs, fitter_.names(), static_cast<double>(fitter_.evaluations()),
                               draws_are_used_, request.only_row,
                               simulation_.replicate_input().has_value()},
                              context_.notes);
            warn_of_series(*estimate, fitter_.observations(), context_.notes);
        } else if (fitter_.has_filter()) {
            warn_of_series(*estimate, fitter_.observations(), context_.notes);
        } else {
            warn_of_fit(*estimate, inputs, fitter_.observations(), request.only_row,
                        context_.notes);
        }

        search::Points solution(bounds_.inputs.size());
        solution.push_back(estimate->point);
        const FittedLaw law = law_of(fit);
        request.fitted = &law;
        Findings found = inner_->run(bounds_.points_from(point, solution), request);
        std::vector<Table> tables = summary_.tables(fit);
        if (forecast_) {
            Forecast::Made made = forecast_->make(point, *fit.prediction);
            prepend_values(found, made.values);
            std::ranges::move(made.tables, std::back_inserter(tables));
        }
        prepend_values(found, summary_.values(fit));
        for (Table& table : tables) {
            found.tables.emplace(0, std::move(table));
        }
        return found;
    }

    Context& context_;
    const Simulation& simulation_;
    StagePtr inner_;
    Bounds bounds_;
    Fitter fitter_;
    FitSummary summary_;
    std::optional<Forecast> forecast_;
    std::vector<Heading> headings_;
    bool draws_are_used_;
    bool starts_filtered_;
};

} // namespace

StagePtr add_fit(const StageSetup& setup, FitCache& fits, bool horizon_varies, StagePtr inner) {
    return std::make_unique<FitStage>(setup, fits, horizon_varies, std::move(inner));
}

} // namespace cordon
