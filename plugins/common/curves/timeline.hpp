// One region's series on consecutive days, as the curve-fitting models need it.
#pragma once

#include "common/calendar.hpp"

#include <cordon/sdk/formula.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace cordon::curves {

/// A place in a `Timeline`, or none where the event never happens.
using Day = std::optional<std::size_t>;

/// Runs from a column's first value to its last. A day between them that has none is NaN.
struct Timeline {
    double origin = 0; ///< The date or day number of `values[0]`.
    bool dated = true;
    std::vector<double> values{};

    double time_of(Day day) const { return day ? origin + static_cast<double>(*day) : missing; }

    std::string text_of(std::size_t day) const {
        return dated ? format_date(time_of(day)) : "day " + to_text(time_of(day));
    }

    /// The value at a date, or NaN outside the timeline.
    double at(double time) const {
        const double day = time - origin;
        const bool inside = day >= 0 && day < static_cast<double>(values.size());
        return inside ? values[static_cast<std::size_t>(day)] : missing;
    }

    /// Days from the origin to a setting's date. Where the data count days, it must be a number.
    double offset_of(const Value& setting) const {
        if (setting.is_date() != dated) {
            setting.refuse(dated ? "the data have dates, but \"" + setting.path() + "\" is a number"
                                 : "the data count days, but \"" + setting.path() + "\" is a date",
                           dated ? "Write a date, such as 2020-07-21." : "Write a day's number.");
        }
        return std::floor(setting.date()) - origin;
    }

    /// A column of the dates of the first `days` places.
    Column time_column(std::size_t days) const {
        Column column{.name = dated ? "date" : "day",
                      .type = dated ? ColumnType::date : ColumnType::number,
                      .title = dated ? "Date" : "Day"};
        for (std::size_t day = 0; day < days; ++day) {
            column.numbers.push_back(time_of(day));
        }
        return column;
    }
};

/// The first day of [from, to) on which `holds(value)`.
template <class Test>
Day first_day(const std::vector<double>& values, std::size_t from, std::size_t to, Test holds) {
    for (std::size_t day = from; day < std::min(to, values.size()); ++day) {
        if (holds(values[day])) {
            return day;
        }
    }
    return std::nullopt;
}

/// The earliest day of the largest value from `first` to `last`, both included.
inline std::size_t highest_day(const std::vector<double>& values, std::size_t first,
                               std::size_t last) {
    return static_cast<std::size_t>(std::max_element(&values[first], &values[last] + 1) -
                                    values.data());
}

inline std::size_t lowest_day(const std::vector<double>& values, std::size_t first,
                              std::size_t last) {
    return static_cast<std::size_t>(std::min_element(&values[first], &values[last] + 1) -
                                    values.data());
}

/// The input's column that a setting names, or its expression of columns.
inline Column series_column(const Setup& setup, const char* setting, const Table& input) {
    return Formula(setup, setup[setting]).numbers(input);
}

inline Timeline timeline_of(const Table& input, const Column& series) {
    const Calendar calendar(input);
    const Daily values = calendar.spread(series);
    const Extent extent(values);
    return {calendar.time(extent.begin), calendar.has_dates(),
            Daily(values.data() + extent.begin, values.data() + extent.end)};
}

} // namespace cordon::curves
