// A setting that names a series of daily counts.
#pragma once

#include "common/calendar.hpp"
#include "common/reports.hpp"
#include "methods/series_hints.hpp"

#include <cordon/sdk/formula.hpp>

#include <string>

namespace cordon {

struct Counts {
    std::string name;
    Daily values;
    /// Why nothing can be estimated from them, if that is so.
    std::string fault{};
    std::size_t longest_report = 1; ///< In days.
    bool is_repeated = false;       ///< A reading, which stands whole on each day of its report.
};

/// The daily counts that `series` names. The name of a running total, such as `cases`, stands for
/// its daily twin, `new_cases`.
inline Counts read_counts(const Setup& setup, const Formula& series, const Table& input,
                          const Calendar& calendar) {
    const Column* twin = find_numbers(input, "new_" + series.text());
    Column column = twin != nullptr ? *twin : series.numbers(input);
    twin = find_numbers(input, "new_" + column.name); // The user may have spelt it otherwise.
    if (twin != nullptr) {
        column = *twin;
    }
    Counts counts{column.name, calendar.spread(column)};

    if (const Column* days = report_days(input, counts.name)) {
        std::size_t length = 0;
        for (const double summed : days->numbers) {
            counts.longest_report = std::max(counts.longest_report, ++length);
            length = summed > 0 ? 0 : length;
        }
        counts.is_repeated = days->subject == counts.name && counts.longest_report > 1 &&
                             std::ranges::max(days->numbers) == 1;
    }

    std::size_t reported = 0;
    bool daily = false;
    for (std::size_t day = 0; day < counts.values.size(); ++day) {
        reported += std::isnan(counts.values[day]) ? 0 : 1;
        daily = daily || (day > 0 && !std::isnan(counts.values[day] - counts.values[day - 1]));
    }
    if (reported == 0) {
        counts.fault = "no values of " + counts.name;
    } else if (reported > 2 && !daily) {
        counts.fault =
            "the counts are not daily: say what each covers with \"covers\" or \"weekly\"";
    } else if (hints::looks_like_running_total(counts.name, counts.values)) {
        setup.warn(calendar.about(
            '"' + counts.name + "\" seldom or never falls, but is read as daily counts. " +
            (input.find(counts.name) != nullptr
                 ? "If it is a running total, write \"columns: {cases: " + counts.name +
                       "}\" beside its file, and use the series cases."
                 : "For a running total x, write: x - lag(x)")));
    }
    return counts;
}

/// Says what an estimate over `window` days can show of counts that were shared among their days.
inline void remark_on_shared_counts(const Setup& setup, const Counts& counts, std::size_t window) {
    const std::string longest = days_text(counts.longest_report);
    const std::string lead =
        '"' + counts.name + "\" is reported for up to " + longest + " at a time, ";
    if (counts.longest_report > window) {
        setup.warn(lead +
                   "which is longer than the window. R then shows how each count was shared "
                   "among its days, and not the epidemic. Set \"window\" to " +
                   longest + " or more.");
    } else if (counts.longest_report > 1) {
        setup.note(lead + "so R shows no change within a report, and the rows of neighbouring days "
                          "rest on the same counts.");
    }
}

} // namespace cordon
