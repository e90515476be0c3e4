// Weeks and months as tables name them, and the days that they hold.
#pragma once

#include "table/read_options.hpp"

#include <cstdint>
#include <optional>
#include <string_view>

namespace cordon {

/// How much time a cell of a column of dates names.
enum class DateUnit : std::uint8_t { day, week, month };

/// A cell that gives a year and the number of a week or a month in it.
struct PeriodText {
    int year = 0;
    int number = 0;
    std::optional<DateUnit> unit{}; ///< Set where the cell settles it, as 2021-W09 does.
};

/// Knows 2021-W09, "KW 9/2021", 2021M03 and "March 2021", and 2021-09, 09/2021 and 202109, which
/// may be either.
std::optional<PeriodText> scan_period(std::string_view cell);

/// Whether the cell can only be a week or a month. A bare 202109 may be any number.
bool names_a_period(std::string_view cell);

/// The unit that a header such as "year_week" or "Monat" speaks of.
std::optional<DateUnit> unit_in_header(std::string_view header);

/// The Sunday of an ISO week or the Saturday of an MMWR week, if the year has that week. In both
/// systems, week 1 is the one that holds 4 January.
std::optional<double> last_day_of_week(int year, int week, WeekSystem system);
std::optional<double> last_day_of_month(int year, int month);
double first_day_of_month(double day);

} // namespace cordon
