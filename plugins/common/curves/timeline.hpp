// One region's series on consecutive days, as the curve-fitting models need it.
#pragma once

#include <cordon/sdk/date.hpp>
#include <cordon/sdk/setup.hpp>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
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

/// The input's column of numbers that `setting` names, if need be ignoring letter case, spaces and
/// underscores.
inline const Column& series_column(const Table& input, const Value& setting) {
    const std::string name = setting.text();
    const auto folded = [](const std::string& text) {
        std::string letters;
        for (const unsigned char letter : text) {
            if (letter != ' ' && letter != '_') {
                letters += static_cast<char>(std::tolower(letter));
            }
        }
        return letters;
    };
    std::vector<const Column*> alike;
    std::string names;
    for (const Column& column : input.columns) {
        if (column.type == ColumnType::number && column.name != "day") {
            if (column.name == name) {
                return column;
            }
            if (folded(column.name) == folded(name)) {
                alike.push_back(&column);
            }
            names += (names.empty() ? "" : ", ") + column.name;
        }
    }
    if (alike.size() != 1) {
        setting.refuse("the data have no series \"" + name + '"',
                       "Set \"" + setting.path() + "\" to one of: " + names + '.');
    }
    return *alike.front();
}

inline Timeline timeline_of(const Table& input, const Column& series) {
    constexpr double longest = 100'000;
    const Column* time = input.find("date") != nullptr ? input.find("date") : input.find("day");
    if (time == nullptr || time->is_text()) {
        throw Refusal("", "the data have no dates", "Give them a column \"date\" or \"day\".");
    }
    std::vector<std::pair<double, double>> points;
    for (std::size_t row = 0; row < input.rows(); ++row) {
        if (!time->is_empty(row) && std::isfinite(series.numbers[row])) {
            points.emplace_back(std::floor(time->numbers[row]), series.numbers[row]);
        }
    }
    Timeline timeline{.dated = time->type == ColumnType::date};
    if (points.empty()) {
        return timeline;
    }
    const auto [first, last] = std::ranges::minmax(points);
    if (last.first - first.first >= longest) {
        throw Refusal("", "\"" + series.name + "\" spans more than 100,000 days",
                      "Check its dates, or narrow \"period\".");
    }
    timeline.origin = first.first;
    timeline.values.assign(static_cast<std::size_t>(last.first - first.first) + 1, missing);
    for (const auto& [when, value] : points) {
        timeline.values[static_cast<std::size_t>(when - timeline.origin)] = value;
    }
    return timeline;
}

/// Joins the values on either side of each gap by a straight line, and counts the days filled.
inline std::size_t interpolate_gaps(std::vector<double>& values) {
    std::size_t filled = 0;
    for (std::size_t known = 0, day = 1; day < values.size(); ++day) {
        if (std::isnan(values[day])) {
            continue;
        }
        const double slope = (values[day] - values[known]) / static_cast<double>(day - known);
        for (std::size_t gap = known + 1; gap < day; ++gap, ++filled) {
            values[gap] = values[known] + slope * static_cast<double>(gap - known);
        }
        known = day;
    }
    return filled;
}

} // namespace cordon::curves
