// `fit: {SIGNAL: COLUMN}`: the data to be met, and the metrics that predict each of them.
#pragma once

#include "core/notes.hpp"
#include "document/node.hpp"
#include "expression/syntax.hpp"
#include "search/fit/likelihood.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon {

struct ObservedSeries {
    std::string name; ///< Of its column in the data.
    std::string unit;
    std::string signal;
    bool daily = false;
    std::vector<double> days{}; ///< Of the simulation, on which the values were reported.
    std::vector<double> values{};
    /// For each value, the metric that samples the signal. If `daily`, the metric before it samples
    /// the day before.
    std::vector<std::size_t> samples{};
};

class Observations {
public:
    /// `data` is one region's table. Throws InputError.
    Observations(const Node& fit, const Table& data, double start_date, search::ErrorLaw law,
                 Notes& notes);

    const std::vector<ObservedSeries>& series() const { return series_; }
    const std::vector<Expression>& metrics() const { return metrics_; }
    /// The last time that any metric samples.
    double last_day() const { return last_day_; }
    std::size_t count() const;
    search::Likelihood likelihood() const;

    /// Turns one run's metrics into a prediction of each value, series after series.
    void predict(std::span<const double> metrics, std::span<double> predicted) const;

private:
    void add(const Node& entry, const Table& data, const std::vector<double>& days, Notes& notes);

    search::ErrorLaw law_;
    std::vector<ObservedSeries> series_;
    std::vector<Expression> metrics_;
    double last_day_ = 0;
};

} // namespace cordon
