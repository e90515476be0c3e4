#include "data/cleaning.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/cadence.hpp"
#include "data/corrections.hpp"
#include "data/coverage.hpp"
#include "data/series_kinds.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

constexpr auto is_present = [](double value) { return !std::isnan(value); };

void record_empty_days(Series& series, const PlaceData& place) {
    const std::vector<double>& values = series.values;
    const auto end = std::find_if(values.rbegin(), values.rend(), is_present).base();
    for (auto value = std::ranges::find_if(values, is_present); value < end; ++value) {
        const auto day = static_cast<std::size_t>(value - values.begin());
        if (!is_present(*value) && place.has_row[day]) {
            series.empty_days.push_back(place.first_day + static_cast<double>(day));
        }
    }
}

/// The days that have a row, or that a row's report covers.
std::vector<bool> covered_days(const Series& series, const PlaceData& place) {
    const auto offset = [&](double day) {
        return static_cast<std::ptrdiff_t>(std::max(0.0, day - place.first_day));
    };
    std::vector<bool> covered = place.has_row;
    for (const Stretch& stretch : series.reporting.stretches) {
        if (place.has_row.begin()[offset(stretch.dated)]) {
            std::fill(covered.begin() + offset(stretch.first),
                      covered.begin() + offset(stretch.last) + 1, true);
        }
    }
    return covered;
}

void fill_series(Series& series, const std::vector<bool>& covered, const SourceSpec& spec) {
    if (std::ranges::none_of(series.values, is_present)) {
        return; // A series that a region lacks is not a series of zeros.
    }
    for (const bool on_rows : {true, false}) {
        const Fill rule = on_rows ? spec.empty : spec.absent;
        const auto applies = [&](std::size_t day) { return covered[day] == on_rows; };
        if (rule == Fill::zero && series.reporting.kind == SeriesKind::total &&
            !series.reporting.is_guessed) {
            fill_gaps(series.values, Fill::previous, applies); // Nothing was added on that day.
        }
        fill_gaps(series.values, rule, applies);
    }
}

/// Fills a running total. Each gap that is interpolated becomes a stretch, so that the values made
/// for it are not taken for reports.
void fill_total(Series& series, const PlaceData& place, const std::vector<bool>& covered,
                const SourceSpec& spec) {
    const ReportDays given = days_with_values(series.values);
    const bool is_periodic = !std::exchange(series.reporting.stretches, {}).empty();
    if (is_periodic) {
        fill_gaps(series.values, Fill::interpolate, [](std::size_t) { return true; });
    }
    fill_series(series, covered, spec);
    const auto is_interpolated = [&](std::size_t day) {
        return is_periodic || (covered[day] ? spec.empty : spec.absent) == Fill::interpolate;
    };
    for (std::size_t index = 1; index < given.size(); ++index) {
        const std::size_t first = given[index - 1] + 1;
        std::size_t day = first;
        while (day < given[index] && is_interpolated(day)) {
            ++day;
        }
        if (day == given[index] && day > first) {
            const double last = place.first_day + static_cast<double>(day);
            series.reporting.stretches.push_back(
                {place.first_day + static_cast<double>(first), last, last});
        }
    }
}

void settle_negatives(Series& series, const PlaceData& place, const SourceData& source,
                      NegativeRule rule) {
    for (std::size_t offset = 0; offset < series.values.size(); ++offset) {
        double& count = series.values[offset];
        if (count >= 0 || !is_present(count)) {
            continue;
        }
        const double day = place.first_day + static_cast<double>(offset);
        if (rule == NegativeRule::refuse) {
            throw InputError(Location::in_file(source.name),
                             fmt::format("{} is {} on {}{}", series.name, format_number(count),
                                         source.describe_day(day),
                                         place.place.name.empty() ? "" : " in " + place.place.name),
                             "Give it a value under \"corrections\", or change \"negative\".");
        }
        series.negatives.emplace_back(day, count);
        count = rule == NegativeRule::keep ? count : rule == NegativeRule::zero ? 0 : missing;
    }
}

/// Adds the series `to`, made from `from`, unless the source gives it for this place.
void derive(PlaceData& place, const std::string& from, const std::string& to, SeriesKind kind,
            const auto& make) {
    const Series* origin = place.find(from);
    Series* given = place.find(to);
    if (origin == nullptr || origin->reporting.kind == SeriesKind::reading ||
        (given != nullptr && std::ranges::any_of(given->values, is_present))) {
        return;
    }
    Series series{
        .name = to, .values = make(*origin), .is_derived = true, .reporting = origin->reporting};
    series.reporting.kind = kind;
    for (Stretch& stretch : series.reporting.stretches) {
        stretch.dated = stretch.last;
    }
    (given != nullptr ? *given : place.series.emplace_back()) = std::move(series);
}

/// Each count on the day of its report, as a file of counts would have it.
std::vector<double> counts_from_total(const Series& total, double first_day) {
    std::vector<double> counts = daily_from_total(total.values);
    for (const Stretch& stretch : total.reporting.stretches) {
        const auto first = static_cast<std::size_t>(stretch.first - first_day);
        const auto last = static_cast<std::size_t>(stretch.last - first_day);
        std::fill(&counts[first], &counts[last], missing);
        counts[last] = total.values[last] - total.values[first - 1];
    }
    return counts;
}

/// Applies a source's rules to the series of one place.
class PlaceCleaner {
public:
    PlaceCleaner(PlaceData& place, const SourceData& source, const SourceSpec& spec,
                 const Corrections& corrections)
        : place_(place), source_(source), spec_(spec), corrections_(corrections),
          finds_weeks_(spec.weekly != WeeklyRule::keep && spec.covers != CoversRule::day &&
                       (place.place.is_published || cadence(days_with_rows(place.has_row)) == 0)),
          covered_(place.has_row) {}

    void clean() {
        for (Series& series : place_.series) {
            clean_given(series);
        }
        std::vector<std::string> names(running_totals.begin(), running_totals.end());
        for (const Series& series : place_.series) {
            if (is_listed(spec_, "cumulative", series.name)) {
                names.push_back(series.name);
            }
        }
        for (const std::string& total : names) {
            derive(place_, total, "new_" + total, SeriesKind::count, [&](const Series& totals) {
                std::vector<double> counts = counts_from_total(totals, place_.first_day);
                counts[0] =
                    spec_.empty == Fill::zero && is_present(totals.values[0]) ? 0 : counts[0];
                return counts;
            });
        }
        for (Series& series : place_.series) {
            if (series.is_derived) {
                corrections_.apply(place_, series);
                settle_counts(series, [] {});
            }
        }
        for (const std::string_view name : running_totals) {
            const std::string total(name);
            derive(place_, "new_" + total, total, SeriesKind::total,
                   [](const Series& counts) { return total_from_daily(counts.values); });
        }
        place_.has_row = std::move(covered_);
    }

private:
    void clean_given(Series& series) {
        corrections_.apply(place_, series);
        record_empty_days(series, place_);
        const std::vector<bool> covered = covered_days(series, place_);
        std::transform(covered.begin(), covered.end(), covered_.begin(), covered_.begin(),
                       std::logical_or{});
        if (series.reporting.holds_counts()) {
            settle_counts(series, [&] { fill_series(series, covered, spec_); });
            return;
        }
        spread_reports(series, place_.first_day);
        if (series.reporting.kind == SeriesKind::total) {
            fill_total(series, place_, covered, spec_);
        } else {
            fill_series(series, covered, spec_);
        }
    }

    /// Shares counts among their days. A negative one is listed once, as it was reported.
    void settle_counts(Series& series, const auto& fill) const {
        const bool is_count = series.reporting.kind == SeriesKind::count;
        const bool is_daily = series.reporting.stretches.empty();
        // A user's own name for counts may be anything, and no reading is 0 six days a week.
        if (is_daily && finds_weeks_ && (is_count || !place_.place.is_published)) {
            spread_weekly_totals(series, place_.first_day);
        }
        if (is_daily) {
            fill();
        }
        if (is_count) {
            settle_negatives(series, place_, source_, spec_.negative);
        }
        if (!is_daily) {
            spread_reports(series, place_.first_day);
            fill();
        }
    }

    PlaceData& place_;
    const SourceData& source_;
    const SourceSpec& spec_;
    const Corrections& corrections_;
    bool finds_weeks_;
    std::vector<bool> covered_;
};

} // namespace

void fill_gaps(std::vector<double>& values, Fill rule,
               const std::function<bool(std::size_t)>& applies) {
    for (std::size_t day = 0; rule != Fill::missing && day < values.size(); ++day) {
        const std::size_t first = day;
        while (day < values.size() && !is_present(values[day])) {
            ++day;
        }
        const double before = first > 0 ? values[first - 1] : missing;
        const double after = day < values.size() ? values[day] : missing;
        const double slope = (after - before) / static_cast<double>(day - first + 1);
        for (std::size_t gap = first; gap < day; ++gap) {
            const double line = before + slope * static_cast<double>(gap - first + 1);
            if (applies(gap)) {
                values[gap] = rule == Fill::zero ? 0 : rule == Fill::previous ? before : line;
            }
        }
    }
}

std::vector<double> daily_from_total(const std::vector<double>& totals) {
    std::vector<double> counts(totals.size());
    for (std::size_t day = 0; day < totals.size(); ++day) {
        counts[day] = totals[day] - (day > 0 ? totals[day - 1] : missing);
        // With no day before, a total tells the day's count only if it is zero.
        counts[day] = !is_present(counts[day]) && totals[day] == 0 ? 0 : counts[day];
    }
    return counts;
}

std::vector<double> total_from_daily(const std::vector<double>& counts) {
    std::vector<double> totals = counts;
    double sum = 0;
    for (double& total : totals) {
        total = is_present(total) ? sum += total : missing;
    }
    return totals;
}

void clean(SourceData& source, const SourceSpec& spec, Notes& notes) {
    constexpr std::array fills{"left missing", "taken as zero", "interpolated",
                               "given the value before"};
    constexpr std::array negatives{"kept", "set to zero", "left missing", "refused"};
    source.empty_rule = fills.at(static_cast<std::size_t>(spec.empty));
    source.absent_rule = fills.at(static_cast<std::size_t>(spec.absent));
    source.negative_rule = negatives.at(static_cast<std::size_t>(spec.negative));
    source.suffix = spec.suffix;
    if (source.calendar == Dating::none) {
        if (const auto corrections = spec.list("corrections"); !corrections.empty()) {
            corrections[0].refuse(source.name + " has no dates, and so no day to correct",
                                  "Put the right values in a later source, which then wins.");
        }
        return;
    }
    settle_kinds(source, spec);
    plan_coverage(source, spec, notes);
    const Corrections corrections(spec, source, notes);
    for (PlaceData& place : source.places) {
        if (place.days() > 0) {
            PlaceCleaner(place, source, spec, corrections).clean();
        }
    }
}

} // namespace cordon::data
