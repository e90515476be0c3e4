// `calibrate.forecast`: the predictive distribution of the reports to come, and its score where the
// data already hold them.
#pragma once

#include "study/stages/calibrate/forecast_targets.hpp"
#include "study/stages/calibrate/particle_filter.hpp"
#include "study/stages/calibrate/prediction.hpp"
#include "study/stages/calibrate/trial.hpp"

namespace cordon {

class Forecast {
public:
    /// Throws InputError.
    Forecast(const StageSetup& setup, const Observations& fitted);

    Forecast(const Forecast&) = delete;
    Forecast& operator=(const Forecast&) = delete;

    /// The mean scores. There are none unless the data run past the fitted period.
    std::vector<Heading> headings() const;
    /// `forecast`, in the hubverse's layout, and `forecast_days`, with a row for each report.
    std::vector<Outline> outlines() const;

    struct Made {
        std::vector<double> values;  ///< Under `headings`.
        std::vector<Table> tables{}; ///< None if every run failed, of which there is a warning.
    };
    /// For a row of the study, which may differ from its fit in what comes after the data.
    Made make(std::span<const double> row_point, const Prediction& prediction) const;

private:
    struct Target {
        const ObservedSeries* series;
        const Observation* report;
        double horizon; ///< In the series' own steps.
    };

    void state_assumptions(const StageSetup& setup, const Observations& fitted) const;
    /// Each sets `failure` to the first reason for which a run failed, and adds to `tried`.
    DrawnRuns run_draws(std::span<const double> base, const Prediction& prediction,
                        std::size_t& tried, std::string& failure) const;
    DrawnRuns filter_draws(std::span<const double> base, const Prediction& prediction,
                           std::size_t& tried, std::string& failure) const;
    Table task_columns() const;
    Table hub_table(const search::Points& quantiles) const;
    Table day_table(const search::Points& quantiles) const;
    std::vector<double> mean_scores(const Table& days) const;

    Context& context_;
    double start_date_;
    std::uint64_t seed_;
    ForecastTargets future_;
    Predictor predictor_;
    /// A stochastic run is forecast by its filter's particles, which go on from where the data end.
    std::unique_ptr<const ParticleFilter> filter_;
    std::unique_ptr<const TrialSimulation> own_trial_;
    const TrialSimulation& trial_;
    std::vector<Target> targets_;
    std::vector<std::string> scored_; ///< The data's columns that have a value to score against.
};

} // namespace cordon
