// `fit: {SIGNAL: COLUMN}`: the data to be met, and the metrics that predict each of them.
#pragma once

#include "core/notes.hpp"
#include "data/dataset.hpp"
#include "scenario/stages.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// One report, as its source gave it. Days are the simulation's.
struct Observation {
    double day; ///< By which the source names it.
    double value;
    /// It stands for `days_covered` days up to `last_day`: 7 for a week's count, 1 for a reading.
    double last_day;
    double days_covered;
    /// The metrics that sample the signal: at the two ends of those days for a rise, and else on
    /// each of them.
    std::size_t first_sample = 0;
    std::size_t last_sample = 0;
};

struct ObservedSeries {
    std::string name; ///< Of its column in the data.
    std::string unit;
    std::string signal;
    bool is_rise = false; ///< The signal is enclosed in rise() or daily().
    search::Noise noise{};
    std::vector<Observation> observations{};

    /// Whether any covers more than a day.
    bool has_long_counts() const;
};

class Observations {
public:
    /// `data` hold one region. Throws InputError.
    Observations(const Calibration& calibration, const data::Dataset& data, double start_date,
                 Notes& notes);

    const std::vector<ObservedSeries>& series() const { return series_; }
    const std::vector<Expression>& metrics() const { return metrics_; }
    /// The last time that any metric samples.
    double last_day() const { return last_day_; }
    std::size_t count() const;
    /// The length of a run's predictions: `count`, and each noise that is an expression.
    std::size_t width() const;
    /// Such as "noise.new_cases.k", for each of the likelihood's free noises.
    std::vector<std::string> noise_names() const;
    search::Likelihood likelihood() const;

    /// Turns one run's metrics into a prediction of each value, series after series.
    void predict(std::span<const double> metrics, std::span<double> predicted) const;

private:
    void add(const FittedSeries& entry, const data::Dataset& data, const Table& table,
             double origin, Notes& notes);
    void settle_short_series(Notes& notes);
    void add_samples(ObservedSeries& series, const FittedSeries& entry);

    std::vector<ObservedSeries> series_;
    std::vector<Expression> metrics_;
    double last_day_ = 0;
};

} // namespace cordon
