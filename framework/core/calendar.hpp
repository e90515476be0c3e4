// How the time of a run lies on the calendar.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

namespace cordon {

/// In the order of the choices of `time_unit`.
enum class TimeUnit : std::uint8_t { day, week, month, year };

/// Dates are days from 1970-01-01, and times are in `unit` from the start. With a start date,
/// months and years are the calendar's own: 1 March is exactly two months after 1 January.
struct Calendar {
    double start_date = std::numeric_limits<double>::quiet_NaN(); ///< NaN if there is none.
    TimeUnit unit = TimeUnit::day;

    bool is_dated() const;
    bool counts_days() const { return unit == TimeUnit::day; }
    /// As "week".
    std::string unit_name() const;
    /// As "Week".
    std::string unit_title() const;
    /// The units in a year of 365.25 days.
    double per_year() const;

    /// These two are each other's inverse, and give NaN if there is no start date. A date that is
    /// not whole has a time of day.
    double time_of(double date) const;
    double date_of(double time) const;
    /// The date on which `time` falls.
    double whole_date_of(double time) const;

    /// A text that was written for days, with the unit in place of the words "day" and "days".
    /// What is in quotes stays, as do keys and functions: `day: 30`, `days(I > 1)`.
    std::string reworded(std::string_view text) const;
};

/// Whether a column with this unit holds moments of a run, as "day" does, and not lengths.
bool is_unit_of_moments(std::string_view unit);

} // namespace cordon
