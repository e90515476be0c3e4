// A series of counts in both its forms, daily and cumulative, whichever the user named.
#pragma once

#include "common/curves/result_row.hpp"
#include "common/curves/timeline.hpp"
#include "common/population.hpp"
#include "common/reports.hpp"

#include <cordon/sdk/about.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

namespace cordon::curves {

/// The settings that `read_counts` reads, besides `series` and `population`.
inline constexpr Setting cumulative_setting{
    "cumulative", Type::boolean, optional,
    "Whether the series is a running total. Its name tells, or else whether it ever falls"};
inline constexpr Setting per_setting{
    "per",    Type::number, optional, "Count per this many of the `population`, such as 1e5",
    positive, "people"};

struct Counts {
    Timeline daily{}; ///< Without gaps. Empty if the region has no usable data.
    std::vector<double> cumulative{};
    std::vector<bool>
        reported{};     ///< False on the days that were filled in, or only share a report.
    std::string what{}; ///< As "deaths".
    std::string unit{};
    /// What one event adds to a count; 0 if the data are not whole numbers of events.
    double event = 0;

    std::size_t days() const { return cumulative.size(); }
    std::string daily_unit() const { return unit + " a day"; }
};

namespace detail {

inline bool is_cumulative(const Setup& setup, const Table& input, const std::string& name,
                          const std::vector<double>& values) {
    if (setup["cumulative"].given()) {
        return setup["cumulative"].boolean();
    }
    if (name.starts_with("new_") || input.find("new_" + name) != nullptr) {
        return !name.starts_with("new_");
    }
    // Daily counts fall about as much as they rise. A total falls only by its revisions, which are
    // taken to be under 5% of its rises.
    double rises = 0;
    double falls = 0;
    double previous = values.front();
    for (const double value : values) {
        if (!std::isnan(value)) {
            (value > previous ? rises : falls) += std::abs(value - previous);
            previous = value;
        }
    }
    const bool cumulative = falls <= 0.05 * rises;
    setup.note('"' + name + "\" is read as " + (cumulative ? "a running total" : "daily values") +
               ". If that is wrong, set \"cumulative\".");
    return cumulative;
}

/// The usual number of days from one value to the next: 7 for weekly reports.
inline std::size_t usual_step(const std::vector<double>& values) {
    std::vector<std::size_t> steps;
    for (std::size_t known = 0, day = 1; day < values.size(); ++day) {
        if (!std::isnan(values[day])) {
            steps.push_back(day - known);
            known = day;
        }
    }
    std::ranges::sort(steps);
    return steps.empty() ? 1 : steps[(steps.size() - 1) / 2];
}

/// Fills the gaps of either form and derives the other. `first` is the first day's own count.
inline void complete(Counts& counts, bool cumulative, double first, ResultRow& row) {
    std::vector<double>& daily = counts.daily.values;
    const std::size_t step = usual_step(daily);
    counts.cumulative = daily;
    if (!cumulative && step > 1) {
        row.remark("each count is spread over the " + days_text(step) + " up to its date");
        double total = 0;
        for (double& value : counts.cumulative) {
            value = std::isnan(value) ? missing : total += value;
        }
        first = daily.front() / static_cast<double>(step);
    }
    const bool from_totals = cumulative || step > 1;
    Daily& given = from_totals ? counts.cumulative : daily;
    const std::size_t filled = Extent(given).gaps(given).size();
    given = bridge_gaps(std::move(given));
    if (filled > 0 && (cumulative || step == 1)) {
        row.remark(days_text(filled) + " without a value interpolated");
    }
    if (!from_totals) {
        std::partial_sum(daily.begin(), daily.end(), counts.cumulative.begin());
        return;
    }
    std::adjacent_difference(counts.cumulative.begin(), counts.cumulative.end(), daily.begin());
    // A first total may hold weeks of events, so it is no daily count.
    if (daily.front() != 0 && daily.size() > 1) {
        daily.front() = std::isnan(first) ? daily[1] : first;
    }
}

} // namespace detail

/// If there is nothing to work on, the counts are empty and `row` says why.
inline Counts read_counts(const Setup& setup, const Table& input, ResultRow& row) {
    const Column series = series_column(setup, "series", input);
    Counts counts{.daily = timeline_of(input, series)};
    counts.what = series.name.substr(series.name.starts_with("new_") ? 4 : 0);
    counts.unit = counts.what;
    double scale = 1;
    if (setup["per"].given()) {
        scale = setup["per"].number() / read_population(setup, input);
        counts.unit += " per " + setup["per"].text();
    }
    std::vector<double>& daily = counts.daily.values;
    if (daily.empty() || std::isnan(scale)) {
        row.remark(daily.empty() ? "no data on " + counts.what : "no population");
        daily.clear();
        return counts;
    }

    counts.event = scale;
    counts.reported.resize(daily.size());
    for (const Report& report : reports_in(input, series.name, counts.daily.origin, daily)) {
        counts.reported[report.last] = true;
        // Shares add up to a whole number only within rounding.
        const double fraction = std::abs(report.value - std::round(report.value));
        counts.event = fraction > 1e-12 * std::abs(report.value) ? 0 : counts.event;
    }
    if (std::ranges::count(counts.reported, true) == 0) {
        row.remark("the period holds no whole report of " + counts.what);
        daily.clear();
        return counts;
    }
    const Column* news = find_numbers(input, "new_" + series.name);
    detail::complete(counts, detail::is_cumulative(setup, input, series.name, daily),
                     news == nullptr ? missing : timeline_of(input, *news).at(counts.daily.origin),
                     row);
    for (std::size_t day = 0; day < counts.days(); ++day) {
        daily[day] *= scale;
        counts.cumulative[day] *= scale;
    }
    return counts;
}

} // namespace cordon::curves
