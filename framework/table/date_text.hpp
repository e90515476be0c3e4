// Dates as people and programs write them in tables.
#pragma once

#include "table/period_text.hpp"
#include "table/read_options.hpp"

#include <array>
#include <optional>
#include <string_view>

namespace cordon {

/// The date that spreadsheets count as day 0: 1899-12-30.
inline constexpr double excel_epoch = -25569;

/// Whether a spreadsheet's serial number falls in the years 1941 to 2118.
inline bool is_serial_date(double number) { return number >= 15000 && number < 80000; }

/// A cell that is shaped like a date. It may be a different day in each order, as 03/04/20 is.
struct DateText {
    std::array<int, 3> parts{};
    DateOrder order = DateOrder::detect; ///< Set where the cell settles it, as 3 April 2020 does.
    bool short_year = false;
    char separator = 0;

    /// Days from 1970-01-01, if the calendar has that day. The cell's own order comes first.
    std::optional<double> read(DateOrder column_order) const;
};

/// Knows 2020-04-03, 3/4/20, 03.04.2020, 03Apr2020, "Friday, April 3rd, 2020" and the like, with
/// months in English, French, German, Spanish, Italian, Portuguese or Dutch. A time is ignored.
std::optional<DateText> scan_date(std::string_view cell);

/// What is a date only in a column known to hold dates: 20200403, a spreadsheet's serial number
/// 43924, or the week 2020-W14, which stands for its last day.
std::optional<double> parse_numbered_date(std::string_view cell,
                                          WeekSystem weeks = WeekSystem::iso);

/// From 1, or 0 if the word, in lower case, is not the start of exactly one month's name.
int month_of(std::string_view word);

} // namespace cordon
