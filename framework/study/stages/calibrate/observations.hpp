// `fit: {SIGNAL: COLUMN}`: the data to be met, and the metrics that predict each of them.
#pragma once

#include "study/stages/calibrate/observed_series.hpp"
#include "study/stages/calibrate/predictor.hpp"
#include "study/stages/stage.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon {

class Observations {
public:
    /// The data are the calibration's own or else the scenario's, and `with` may narrow them.
    /// Throws InputError.
    explicit Observations(const StageSetup& setup);

    const std::vector<ObservedSeries>& series() const { return series_; }
    const Predictor& predictor() const { return predictor_; }
    const std::vector<Expression>& metrics() const { return predictor_.metrics(); }
    /// The last time that any metric samples.
    double last_day() const { return predictor_.last_day(); }
    std::size_t count() const;
    /// The length of a run's predictions: `count`, and each noise that is an expression.
    std::size_t width() const { return predictor_.width(); }
    /// Such as "noise.new_cases.k", for each of the likelihood's free noises.
    std::vector<std::string> noise_names() const;
    search::Likelihood likelihood() const;

    /// Turns one run's metrics into a prediction of each value, series after series.
    void predict(std::span<const double> metrics, std::span<double> predicted) const {
        predictor_.predict(metrics, predicted);
    }

private:
    void add(ObservedSeries series, Notes& notes);
    void settle_short_series(Notes& notes);

    std::vector<ObservedSeries> series_;
    Predictor predictor_;
};

} // namespace cordon
