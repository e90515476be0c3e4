#include "data/cleaning.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/corrections.hpp"
#include "data/series_names.hpp"
#include "data/weekly.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

constexpr auto is_present = [](double value) { return !std::isnan(value); };

/// Many people head their daily counts "cases". A running total falls only when it is revised.
/// Returns whether the series was renamed.
bool recognise_daily_counts(SourceData& source, const std::string& name, Notes& notes) {
    std::size_t falls = 0;
    std::size_t changes = 0;
    for (PlaceData& place : source.places) {
        const Series* series = place.find(name);
        if (series == nullptr || place.place.is_certain || place.find("new_" + name) != nullptr) {
            continue;
        }
        double last = missing;
        for (const double value : series->values) {
            falls += value < last ? 1 : 0;
            changes += value < last || value > last ? 1 : 0;
            last = is_present(value) ? value : last;
        }
    }
    if (falls == 0) {
        return false;
    }
    const bool is_daily = falls >= 3 && 5 * falls >= changes;
    notes.warn(fmt::format(
        "{0}: \"{1}\" falls {2} time(s), and was read as {3}. To settle it, write \"columns: "
        "{{new_{1}: {1}}}\" beside the file for daily counts, or \"columns: {{{1}: {1}}}\" for a "
        "running total.",
        source.name, name, falls,
        is_daily ? "daily counts, not a running total. It is now called \"new_" + name + '"'
                 : "a running total with revisions"));
    for (PlaceData& place : source.places) {
        if (Series* series = is_daily ? place.find(name) : nullptr) {
            series->name = "new_" + name;
        }
    }
    return is_daily;
}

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

void fill_series(Series& series, const PlaceData& place, const SourceSpec& spec) {
    if (std::ranges::none_of(series.values, is_present)) {
        return; // A series that a region lacks is not a series of zeros.
    }
    for (const bool on_rows : {true, false}) {
        const Fill rule = on_rows ? spec.empty : spec.absent;
        const auto applies = [&](std::size_t day) { return place.has_row[day] == on_rows; };
        if (rule == Fill::zero && is_running_total(series.name)) {
            fill_gaps(series.values, Fill::previous, applies); // Nothing was added on that day.
        }
        fill_gaps(series.values, rule, applies);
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
void derive(PlaceData& place, const std::string& from, const std::string& to, const auto& make) {
    const Series* origin = place.find(from);
    Series* given = place.find(to);
    if (origin == nullptr || (given != nullptr && std::ranges::any_of(given->values, is_present))) {
        return;
    }
    Series series{to, make(origin->values), true};
    (given != nullptr ? *given : place.series.emplace_back()) = std::move(series);
}

void clean_place(PlaceData& place, const SourceData& source, const SourceSpec& spec,
                 const Corrections& corrections) {
    const bool spreads =
        spec.weekly != WeeklyRule::keep &&
        (spec.weekly != WeeklyRule::detect_only || place.place.is_certain || cadence(place) == 0);
    for (Series& series : place.series) {
        corrections.apply(place, series);
        record_empty_days(series, place);
        // A user's own name for counts may be anything, and no reading is 0 six days a week.
        const bool may_be_counts = !place.place.is_certain && !is_standard_series(series.name);
        if (spreads && (is_daily_count(series.name) || may_be_counts)) {
            series.weeks_spread = spread_weekly_totals(series.values);
        }
        fill_series(series, place, spec);
    }
    for (const std::string_view total : running_totals) {
        derive(place, std::string(total), "new_" + std::string(total), [&](const auto& totals) {
            std::vector<double> counts = daily_from_total(totals);
            counts[0] = spec.empty == Fill::zero && is_present(totals[0]) ? 0 : counts[0];
            return counts;
        });
    }
    for (Series& series : place.series) {
        if (series.is_derived) {
            corrections.apply(place, series);
            series.weeks_spread = spreads ? spread_weekly_totals(series.values) : 0;
        }
        if (is_daily_count(series.name)) {
            settle_negatives(series, place, source, spec.negative);
        }
    }
    for (const std::string_view total : running_totals) {
        derive(place, "new_" + std::string(total), std::string(total), total_from_daily);
    }
}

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
    if (source.calendar == Calendar::none) {
        if (const auto corrections = spec.list("corrections"); !corrections.empty()) {
            corrections[0].refuse(source.name + " has no dates, and so no day to correct",
                                  "Put the right values in a later source, which then wins.");
        }
        return;
    }
    std::vector<std::string_view> renamed;
    for (const std::string_view total : running_totals) {
        // Naming a column "cases" in the scenario says that it is a running total.
        if (std::ranges::count(spec.map("columns"), total, &Node::key) == 0 &&
            recognise_daily_counts(source, std::string(total), notes)) {
            renamed.push_back(total);
        }
    }
    settle_weekly_rows(source, spec, notes);
    const Corrections corrections(spec, source, notes);
    for (PlaceData& place : source.places) {
        if (place.days() > 0) {
            clean_place(place, source, spec, corrections);
        }
        // Whoever names that header means the file's own column, and must not get its sum.
        std::erase_if(place.series, [&](const Series& series) {
            return std::ranges::count(renamed, series.name) > 0;
        });
    }
}

} // namespace cordon::data
