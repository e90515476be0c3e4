#include "data/findings.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace cordon::data {
namespace {

constexpr std::size_t few = 5;

struct Findings {
    Listing lacking{few};
    Listing with_absent_days{few};
    std::size_t absent_days = 0;
    std::map<std::string, std::size_t> empty_cells;
    std::map<std::string, Listing> negatives;
    std::map<std::string, Listing> weekly;
    std::map<GapVerdict, std::set<std::string>> after_gaps;

    void add(const SourceData& source, const PlaceData& place, const Period& period) {
        const std::string& name = place.place.name;
        // Days that were changed are listed in full, as far as anyone could read.
        const std::size_t most_negatives = source.negative_rule == "kept" ? few : 500;
        std::size_t absent = 0;
        for (std::size_t day = 0; day < place.days(); ++day) {
            absent +=
                !place.has_row[day] && period.holds(place.first_day + static_cast<double>(day));
        }
        absent_days += absent;
        if (absent > 0 && !name.empty()) {
            with_absent_days.add(name);
        }
        for (const Series& series : place.series) {
            if (place.is_sideline(series)) {
                continue;
            }
            if (const auto count = std::ranges::count_if(
                    series.empty_days, [&](double day) { return period.holds(day); })) {
                empty_cells[series.name] += static_cast<std::size_t>(count);
            }
            for (const auto& [day, count] : series.negatives) {
                if (period.holds(day)) {
                    negatives.try_emplace(series.name, most_negatives)
                        .first->second.add(trim(fmt::format(
                            "{} {} ({})", name, source.describe_day(day), format_number(count))));
                }
            }
            if (series.gaps == GapVerdict::shared ||
                (series.gaps == GapVerdict::doubtful && series.weeks_spread == 0)) {
                after_gaps[series.gaps].insert(series.name);
            }
            if (series.weeks_spread > 0) {
                weekly.try_emplace(series.name, few)
                    .first->second.add(trim(fmt::format("{} {} weeks", name, series.weeks_spread)));
            }
        }
    }
};

} // namespace

void Listing::add(std::string_view item) {
    if (size_++ < most_) {
        first_.emplace_back(item);
    }
}

std::string Listing::text() const {
    return join(first_) + (size_ > most_ ? fmt::format(" and {} more", size_ - most_) : "");
}

void report_findings(const SourceData& source, std::size_t index,
                     std::span<const FoundRegion> regions, const Period& period, Notes& notes) {
    Findings found;
    std::set<const PlaceData*> seen;
    for (const FoundRegion& region : regions) {
        if (region.parts[index] == nullptr) {
            found.lacking.add(region.label);
        } else if (seen.insert(region.parts[index]).second) {
            found.add(source, *region.parts[index], period);
        }
    }
    if (!found.lacking.empty()) {
        notes.note(fmt::format("{} has nothing for {}.", source.name, found.lacking.text()));
    }
    if (found.absent_days > 0) {
        const std::string places = found.with_absent_days.text();
        notes.note(fmt::format("{}: {} day(s) with no row, {}{}.", source.name, found.absent_days,
                               source.absent_rule, places.empty() ? "" : ", in " + places));
    }
    Listing counts(2 * few);
    for (const auto& [series, count] : found.empty_cells) {
        counts.add(fmt::format("{} in {}", count, series));
    }
    if (!counts.empty()) {
        notes.note(
            fmt::format("{}: empty cells, {}: {}.", source.name, source.empty_rule, counts.text()));
    }
    for (const auto& [series, days] : found.negatives) {
        notes.note(fmt::format("{}: {} negative day(s) in {}, {}: {}.", source.name, days.size(),
                               series, source.negative_rule, days.text()));
    }
    for (const auto& [series, places] : found.weekly) {
        notes.warn(
            fmt::format("{}: {} holds weekly totals ({}). Each was shared evenly among the "
                        "seven days up to it; \"weekly: keep\" leaves them as they are, and so "
                        "does listing a reading under \"readings\".",
                        source.name, series, places.text()));
    }
    for (const auto& [verdict, series] : found.after_gaps) {
        notes.warn(fmt::format(
            "{}: the reports of {} skip days, and {}. To settle it, write \"covers: "
            "since_previous\" beside the file if a count holds all since the row before, or "
            "\"covers: day\" if only its own day's.",
            source.name, join(std::vector(series.begin(), series.end())),
            verdict == GapVerdict::shared
                ? "the counts after the gaps are larger to match, so each was shared among the "
                  "days since the row before"
                : "each was taken as the count of one day"));
    }
}

} // namespace cordon::data
