#include "data/weekly.hpp"

#include "data/cleaning.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace cordon::data {
namespace {

constexpr std::size_t week = 7;
constexpr std::size_t month = 28;

bool is_level(const std::string& name) {
    return is_standard_series(name) && !is_running_total(family_of(name));
}

/// Each row stands for the `length` days up to it, or for fewer if the row before is nearer.
void spread_rows(PlaceData& place, std::size_t length, WeeklyRule rule) {
    const std::size_t lead = length - 1;
    place.first_day -= rule == WeeklyRule::ending ? static_cast<double>(lead) : 0;
    place.has_row.insert(place.has_row.begin(), lead, false);
    for (Series& series : place.series) {
        series.values.insert(series.values.begin(), lead, missing);
        if (is_running_total(series.name)) {
            fill_gaps(series.values, Fill::interpolate, [](std::size_t) { return true; });
        }
    }
    for (std::size_t day = lead, free = 0; day < place.days(); ++day) {
        if (!place.has_row[day]) {
            continue;
        }
        const std::size_t first = day - free > length ? day - lead : free;
        for (Series& series : place.series) {
            if (!is_running_total(series.name)) {
                const auto days = static_cast<double>(is_level(series.name) ? 1 : day - first + 1);
                std::fill(&series.values[first], &series.values[day] + 1,
                          series.values[day] / days);
            }
        }
        for (std::size_t covered = first; covered < day; ++covered) {
            place.has_row[covered] = true;
        }
        free = day + 1;
    }
}

} // namespace

std::size_t cadence(const PlaceData& place) {
    std::map<std::size_t, std::size_t> gaps;
    std::size_t count = 0;
    for (std::size_t day = 1, last = 0; day < place.days(); ++day) {
        if (place.has_row[day]) {
            const std::size_t gap = day - std::exchange(last, day);
            ++gaps[gap >= month && gap <= 31 ? month : gap];
            ++count;
        }
    }
    // A holiday moves a report by a day now and then, so a majority is enough.
    for (const std::size_t days : {week, 2 * week, month}) {
        if (gaps[days] >= 2 && 2 * gaps[days] > count) {
            return days;
        }
    }
    return 0;
}

void settle_weekly_rows(SourceData& source, const SourceSpec& spec, Notes& notes) {
    if (spec.weekly == WeeklyRule::keep) {
        return;
    }
    const bool spreads = spec.weekly == WeeklyRule::ending || spec.weekly == WeeklyRule::starting;
    for (PlaceData& place : source.places) {
        const std::size_t length = cadence(place);
        const auto is_harmless = [](const Series& series) { return is_level(series.name); };
        if (length == 0 || (!spreads && std::ranges::all_of(place.series, is_harmless))) {
            continue;
        }
        const char* pace = length == week ? "weekly" : length == month ? "monthly" : "fortnightly";
        if (spreads && length != month) {
            spread_rows(place, length, *spec.weekly);
            notes.note(fmt::format("{}: each {} count was shared evenly among its days.",
                                   source.name, pace));
            continue;
        }
        // One country's sparse rows must not stop a study of a publisher's whole file. Their
        // running totals give no daily counts, and their weekly counts are found series by series.
        if (place.place.is_certain) {
            continue;
        }
        const std::string remedy =
            length == month
                ? "If they are readings and not counts, add \"weekly: keep\" beside the file."
                : "To share each count among its days, add \"weekly: ending\" beside the file if a "
                  "date is the last day of its week, or \"weekly: starting\". If they are "
                  "readings, such as beds in use, add \"weekly: keep\".";
        if (spec.weekly != WeeklyRule::detect_only) {
            const std::string whose = place.place.name.empty() ? "" : " of " + place.place.name;
            throw InputError(
                Location::in_file(source.name),
                fmt::format("the rows{} are {}, and Cordon works in days", whose, pace), remedy);
        }
        notes.warn(fmt::format("{} has {} rows. {}", source.name, pace, remedy));
    }
}

std::size_t spread_weekly_totals(std::vector<double>& counts) {
    // Rare deaths fall a week apart by chance, but not four times running and several at once.
    constexpr std::size_t fewest_weeks = 4;
    constexpr double least_mean = 3;
    std::size_t weeks = 0;
    std::vector<std::size_t> run;
    const auto close_run = [&] {
        double total = 0;
        for (const std::size_t day : run) {
            total += counts[day];
        }
        if (run.size() >= fewest_weeks && total >= least_mean * static_cast<double>(run.size())) {
            for (const std::size_t day : run) {
                const std::size_t first = day - std::min(day, week - 1);
                std::fill(&counts[first], &counts[day] + 1, counts[day] / week);
            }
            weeks += run.size();
        }
        run.clear();
    };
    std::optional<std::size_t> last;
    for (std::size_t day = 0; day < counts.size(); ++day) {
        if (std::isnan(counts[day]) || counts[day] == 0) {
            continue;
        }
        if (last && day - *last != week) {
            close_run();
        }
        if (!last || day - *last >= week) {
            run.push_back(day);
        }
        last = day;
    }
    close_run();
    return weeks;
}

} // namespace cordon::data
