// One series of reports, with the signal of the model that it must follow.
#pragma once

#include "scenario/fitted_series.hpp"

#include <algorithm>
#include <string>
#include <vector>

namespace cordon {

/// One report, as its source gave it. Days are the simulation's.
struct Observation {
    double day;   ///< By which the source names it.
    double value; ///< NaN for one that is only forecast.
    /// It stands for `days_covered` days up to `last_day`: 7 for a week's count, 1 for a reading.
    double last_day;
    double days_covered;
    double trials = 1; ///< What a binomial count is out of.
};

struct ObservedSeries {
    FittedSeries entry; ///< For one group, if it was written with `by`.
    std::string name;   ///< The column, and then each label that chose its rows: "new_cases.old".
    std::string column;
    std::string region; ///< Empty if the data name none.
    std::string unit;
    std::string signal;
    bool is_rise = false; ///< The signal is enclosed in rise() or daily().
    search::Noise noise{};
    std::vector<Observation> observations{};
    bool is_dated = false;
    bool holds_counts = false;

    /// Whether any covers more than a day.
    bool has_long_counts() const {
        return std::ranges::any_of(observations,
                                   [](const Observation& one) { return one.days_covered > 1; });
    }
};

} // namespace cordon
