#include "data/cadence.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace cordon::data {
namespace {

std::vector<std::size_t> gaps_between(const ReportDays& days) {
    std::vector<std::size_t> gaps;
    for (std::size_t index = 1; index < days.size(); ++index) {
        gaps.push_back(days[index] - days[index - 1]);
    }
    return gaps;
}

/// The days since the report before that of `day`; 0 if there is no such pair.
std::size_t gap_before(const ReportDays& days, std::size_t day) {
    const auto found = std::ranges::lower_bound(days, day);
    return found != days.end() && *found == day && found != days.begin() ? day - found[-1] : 0;
}

/// Whether one sum of counts exceeds another by three of Poisson's standard deviations.
bool is_clearly_above(double more, double fewer) {
    return more - fewer > 3 * std::sqrt(more + fewer);
}

} // namespace

ReportDays days_with_rows(const std::vector<bool>& has_row) {
    ReportDays days;
    for (std::size_t day = 0; day < has_row.size(); ++day) {
        if (has_row[day]) {
            days.push_back(day);
        }
    }
    return days;
}

ReportDays days_with_values(std::span<const double> values) {
    ReportDays days;
    for (std::size_t day = 0; day < values.size(); ++day) {
        if (!std::isnan(values[day])) {
            days.push_back(day);
        }
    }
    return days;
}

std::size_t cadence(const ReportDays& days) {
    std::map<std::size_t, std::size_t> gaps;
    for (const std::size_t gap : gaps_between(days)) {
        ++gaps[gap >= shortest_month && gap <= 31 ? shortest_month : gap];
    }
    // A holiday moves a report by a day now and then, so a majority is enough.
    for (const std::size_t length : {days_a_week, 2 * days_a_week, shortest_month}) {
        if (gaps[length] >= 2 && 2 * gaps[length] >= days.size()) {
            return length;
        }
    }
    return 0;
}

bool are_mostly_apart(const ReportDays& days) {
    const auto apart =
        std::ranges::count_if(gaps_between(days), [](std::size_t gap) { return gap > 1; });
    return apart >= 3 && 2 * apart >= std::ssize(days);
}

std::size_t usual_first_gap(const ReportDays& days) {
    if (days.size() < 2) {
        return 1;
    }
    const std::size_t next_week = gap_before(days, days[0] + days_a_week);
    if (next_week > 0 && next_week == gap_before(days, days[0] + 2 * days_a_week)) {
        return next_week;
    }
    std::vector<std::size_t> gaps = gaps_between(days);
    std::ranges::sort(gaps);
    return gaps[(gaps.size() - 1) / 2];
}

bool has_weekly_gaps(const ReportDays& days) {
    return std::ranges::any_of(days, [&](std::size_t day) {
        const std::size_t gap = gap_before(days, day);
        return gap > 1 && gap == gap_before(days, day + days_a_week) &&
               gap == gap_before(days, day + 2 * days_a_week);
    });
}

AfterGaps judge_counts_after_gaps(std::span<const double> counts) {
    const ReportDays days = days_with_values(counts);
    double seen = 0;
    double if_own_day = 0;
    double if_catch_up = 0;
    std::size_t cases = 0;
    for (std::size_t index = 2; index + 1 < days.size(); ++index) {
        const std::size_t gap = days[index] - days[index - 1];
        const bool has_daily_neighbours =
            days[index - 1] - days[index - 2] == 1 && days[index + 1] - days[index] == 1;
        if (gap > 1 && gap <= days_a_week && has_daily_neighbours) {
            const double usual = (counts[days[index - 1]] + counts[days[index + 1]]) / 2;
            seen += counts[days[index]];
            if_own_day += usual;
            if_catch_up += usual * static_cast<double>(gap);
            ++cases;
        }
    }
    if (cases < 2 || seen < 0 || if_own_day <= 0) {
        return AfterGaps::unclear;
    }
    // The two readings differ by a factor, so they part at their geometric mean.
    if (seen * seen > if_own_day * if_catch_up) {
        return is_clearly_above(seen, if_own_day) ? AfterGaps::catch_up : AfterGaps::unclear;
    }
    return is_clearly_above(if_catch_up, seen) ? AfterGaps::own_day : AfterGaps::unclear;
}

ReportDays find_weekly_totals(std::span<const double> counts) {
    // Rare deaths fall a week apart by chance, but not four times running and several at once.
    constexpr std::size_t fewest_weeks = 4;
    constexpr double least_mean = 3;
    ReportDays found;
    ReportDays run;
    const auto close_run = [&] {
        double total = 0;
        for (const std::size_t day : run) {
            total += counts[day];
        }
        if (run.size() >= fewest_weeks && total >= least_mean * static_cast<double>(run.size())) {
            found.insert(found.end(), run.begin(), run.end());
        }
        run.clear();
    };
    std::optional<std::size_t> last;
    for (std::size_t day = 0; day < counts.size(); ++day) {
        if (std::isnan(counts[day]) || counts[day] == 0) {
            continue;
        }
        if (last && day - *last != days_a_week) {
            close_run();
        }
        if (!last || day - *last >= days_a_week) {
            run.push_back(day);
        }
        last = day;
    }
    close_run();
    return found;
}

} // namespace cordon::data
