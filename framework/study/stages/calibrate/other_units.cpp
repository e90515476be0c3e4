#include "study/stages/calibrate/other_units.hpp"

#include "core/text.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <cmath>

namespace cordon {
namespace {

/// Such a model has no state between its steps, so a report must begin and end on one.
void check_on_steps(const ObservedSeries& series, const Calendar& calendar) {
    for (const Observation& one : series.observations) {
        for (const double day :
             {one.last_day - (series.is_rise ? one.days_covered : 0), one.last_day}) {
            const double time = calendar.time_of(calendar.start_date + day);
            if (time != std::floor(time)) {
                series.entry.column.refuse(
                    fmt::format("the model moves a whole {} at a time, but {} needs it on {}, "
                                "between two steps",
                                calendar.unit_name(), in_quotes(series.name),
                                format_date(calendar.start_date + day)),
                    fmt::format("Let start_date be that date or whole {0}s before it, and "
                                "fit reports that lie whole {0}s apart; or let the model's time "
                                "run on, without \"daily\".",
                                calendar.unit_name()));
            }
        }
    }
}

} // namespace

void check_fit_in_other_unit(const Calibration& calibration, std::span<const ObservedSeries> series,
                             const Calendar& calendar, bool is_stepped) {
    if (calendar.counts_days()) {
        return;
    }
    const std::string but = "but time_unit is " + calendar.unit_name();
    const std::string in_days = "write the model in days, without time_unit.";
    if (calibration.forecast > 0) {
        throw InputError(calibration.forecast_where, "\"forecast\" counts days, " + but,
                         "Remove \"forecast\", or " + in_days);
    }
    for (const ObservedSeries& one : series) {
        const std::string name = in_quotes(one.name);
        if (!one.is_dated) {
            one.entry.column.refuse(
                fmt::format("{} has numbered days and no dates, {}", name, but),
                "Give the data a column of dates and the scenario a "
                "start_date, or " +
                    in_days +
                    "\nIf the numbers are weeks, any year will do: write "
                    "\"columns: {date: [2004, HEADER]}, weeks: iso\" beside the "
                    "file. With \"start_date: 2003-12-28\", week 1 ends at time 1.");
        }
        if (!one.entry.delay.is_empty()) {
            one.entry.delay.refuse("\"delay\" counts days, " + but,
                                   "Give the delay a compartment in the model, or " + in_days);
        }
        if (!one.is_rise && one.holds_counts && one.noise.law != search::ErrorLaw::binomial) {
            one.entry.column.refuse(
                fmt::format("{} holds counts, which {} would be taken to give for one day, {}",
                            name, in_quotes(one.signal), but),
                "Fit rise(...) of a running total in the model. If the column is a level, list it "
                "under \"readings\" beside its file.");
        }
        if (is_stepped) {
            check_on_steps(one, calendar);
        }
    }
}

} // namespace cordon
