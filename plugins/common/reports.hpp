// The reports behind a daily series, where the host has shared a week's or a month's among its
// days.
#pragma once

#include "common/calendar.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

namespace cordon {

/// A value as it was reported: the sum over `days` days of the calendar, up to `last`.
struct Report {
    std::size_t last;
    std::size_t days;
    double value;
};

namespace detail {

/// Whether `expression` holds `name` as a whole word, ignoring case.
inline bool mentions(std::string expression, std::string name) {
    for (std::string* text : {&expression, &name}) {
        for (char& letter : *text) {
            const auto code = static_cast<unsigned char>(letter);
            const bool is_word = std::isalnum(code) != 0 || letter == '_' || code >= 0x80;
            letter = is_word ? static_cast<char>(std::tolower(code)) : ' ';
        }
        *text = ' ' + *text + ' ';
    }
    return expression.find(name) != std::string::npos;
}

} // namespace detail

/// The host's column that gives, on the last day of each report, the days that it covers, and 0 on
/// the others. An expression has that of its coarsest series. Null if every day is a report.
inline const Column* report_days(const Table& input, const std::string& series) {
    const bool is_expression = input.find(series) == nullptr;
    const Column* found = nullptr;
    for (const Column& column : input.columns) {
        const bool is_about =
            column.unit == "days" && !column.subject.empty() && !column.numbers.empty() &&
            (is_expression ? detail::mentions(series, column.subject) : column.subject == series);
        if (is_about && (found == nullptr ||
                         std::ranges::max(column.numbers) > std::ranges::max(found->numbers))) {
            found = &column;
        }
    }
    return found;
}

/// The reports that lie wholly within `values`, whose first is that of the time `origin`.
inline std::vector<Report> reports_in(const Table& input, const std::string& series, double origin,
                                      const Daily& values) {
    const Calendar calendar(input);
    const Column* column = report_days(input, series);
    const Daily lengths = column != nullptr ? calendar.spread(*column) : Daily(calendar.size(), 1);
    std::vector<Report> reports;
    for (std::size_t day = 0; day < values.size(); ++day) {
        const double length = lengths[static_cast<std::size_t>(origin - calendar.time(0)) + day];
        if (length >= 1 && length <= static_cast<double>(day + 1)) {
            const auto days = static_cast<std::size_t>(length);
            const double sum = std::accumulate(&values[day + 1 - days], &values[day] + 1, 0.0);
            if (!std::isnan(sum)) {
                reports.push_back({day, days, sum});
            }
        }
    }
    return reports;
}

} // namespace cordon
