// A setting that names a series of daily counts.
#pragma once

#include "common/calendar.hpp"

#include <cordon/sdk/formula.hpp>

#include <string>

namespace cordon {

struct Counts {
    std::string name;
    Daily values;
    /// Why nothing can be estimated from them, if that is so.
    std::string fault{};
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

    std::size_t reported = 0;
    std::size_t rises = 0;
    bool daily = false;
    bool falls = false;
    for (std::size_t day = 0; day < counts.values.size(); ++day) {
        const double change = day > 0 ? counts.values[day] - counts.values[day - 1] : missing;
        reported += std::isnan(counts.values[day]) ? 0 : 1;
        rises += change > 0 ? 1 : 0;
        daily = daily || !std::isnan(change);
        falls = falls || change < 0;
    }
    // Real daily counts fall at least once in three weeks.
    constexpr std::size_t telling_rises = 21;
    if (reported == 0) {
        counts.fault = "no values of " + counts.name;
    } else if (reported > 2 && !daily) {
        counts.fault = "the counts are not daily";
    } else if (!falls && rises >= telling_rises && !counts.name.starts_with("new_")) {
        setup.warn(calendar.about('"' + counts.name +
                                  "\" never falls, but is read as daily counts. "
                                  "For a running total x, write: x - lag(x)"));
    }
    return counts;
}

} // namespace cordon
