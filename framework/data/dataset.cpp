#include "data/dataset.hpp"

#include "core/text.hpp"
#include "data/budget.hpp"
#include "data/findings.hpp"
#include "methods/series_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon::data {
namespace {

DaySpan span_of(const PlaceBySource& parts) {
    DaySpan span;
    for (const PlaceData* part : parts) {
        if (part != nullptr && part->days() > 0) {
            span = {std::min(span.first, part->first_day), std::max(span.last, part->last_day())};
        }
    }
    return span;
}

/// Each region has a pointer into each source. With none `listed`, every place may be a region.
void check_join_size(std::span<const SourceData* const> sources, std::size_t listed,
                     const Location& where) {
    std::set<std::string_view> names;
    for (const SourceData* source : std::set(sources.begin(), sources.end())) {
        for (const PlaceData& place : source->places) {
            names.insert(place.place.full_name);
        }
    }
    const std::size_t pointers = (listed > 0 ? listed : names.size()) * sources.size();
    Budget("the join of so many sources and regions", "Put the sources into fewer files.")
        .require(static_cast<double>(pointers * sizeof(void*)), where);
}

/// Sources that are each within the limits may still lie centuries apart.
void check_sizes(std::span<const FoundRegion> regions, const Location& where) {
    const auto most_days = static_cast<double>(limits::days.value());
    const Budget budget("the series of one region, day by day,",
                        R"(Take fewer with "keep", or give each source a "period".)");
    for (const FoundRegion& region : regions) {
        const double days = span_of(region.parts).days();
        if (days > most_days) {
            throw over_limit(limits::days, where,
                             "the sources of " + in_quotes(region.label) + " together run",
                             "See their dates with \"cordon data show FILE\".");
        }
        std::size_t row = sizeof(std::string) + region.label.size();
        for (const PlaceData* part : region.parts) {
            if (part == nullptr) {
                continue;
            }
            row += part->series.size() * sizeof(double);
            for (const Column& constant : part->constants) {
                row += constant.is_text() ? sizeof(std::string) + constant.texts[0].size()
                                          : sizeof(double);
            }
        }
        budget.require(days * static_cast<double>(row), where);
    }
}

/// The rows of `table` whose day, in its second column, lies in the period.
Table within(Table table, const Period& period) {
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (period.holds(table.columns[1].numbers[row])) {
            kept.push_back(row);
        }
    }
    if (kept.size() < table.rows()) {
        table = table.select(kept);
    }
    return table;
}

} // namespace

Dataset::Dataset(std::vector<std::shared_ptr<const SourceData>> sources,
                 std::span<const Region> regions, Period period, const Location& where,
                 Notes& notes)
    : sources_(std::move(sources)), period_(std::move(period)), notes_(&notes) {
    std::vector<const SourceData*> views;
    for (const auto& source : sources_) {
        views.push_back(source.get());
        if (source->calendar == Dating::none) {
            continue;
        }
        if (std::exchange(calendar_, source->calendar) != Dating::none &&
            std::ranges::any_of(views, [&](const SourceData* other) {
                return other->calendar != Dating::none && other->calendar != calendar_;
            })) {
            throw InputError(where, "some sources have dates, and others numbered days",
                             "They can be joined only if all have dates, or none has.");
        }
    }
    if (calendar_ == Dating::none) {
        throw InputError(where, "no source has a column of dates",
                         "Call it \"date\", or \"day\" if days are numbered; or name it with "
                         "\"columns: {date: HEADER}\".");
    }
    period_.check_against(calendar_ == Dating::dates);
    check_join_size(views, regions.size(), where);
    regions_ = match_regions(regions, views, notes);
    const auto names_places = [](const SourceData* source) {
        return source->calendar != Dating::none && !source->place_names[0].empty();
    };
    if (regions.size() > 1 && std::ranges::none_of(views, names_places)) {
        throw InputError(regions[1].where(), "the data have no column of regions",
                         "Name it with \"columns: {region: HEADER}\". If each column is a region, "
                         "say what they count with \"series\".");
    }
    if (regions.empty()) {
        regions_ = all_regions(views, notes);
    }
    if (regions_.empty()) {
        throw InputError(where, "the data hold only parts of countries",
                         "List those that you want under \"regions\". " +
                             suggest("", views[0]->place_names));
    }
    check_sizes(regions_, where);
    for (std::size_t index = 0; index < views.size(); ++index) {
        report_findings(*views[index], index, regions_, period_, notes);
    }
}

JoinedRegion Dataset::join_sources(std::size_t region) const {
    const auto& [label, parts] = regions_[region];
    const auto [first, last] = span_of(parts);
    const bool is_dated = calendar_ == Dating::dates;
    Column days{is_dated ? "date" : "day", is_dated ? ColumnType::date : ColumnType::number};
    for (std::size_t row = 0; first + static_cast<double>(row) <= last; ++row) {
        days.numbers.push_back(first + static_cast<double>(row));
    }
    Column labels{"region", ColumnType::text, {}, std::vector(days.size(), label)};
    Joiner joiner({"data", {std::move(labels), std::move(days)}}, first, *notes_);
    for (std::size_t index = 0; index < parts.size(); ++index) {
        if (parts[index] != nullptr) {
            joiner.add(*sources_[index], *parts[index]);
        }
    }
    return joiner.finish();
}

Table Dataset::table(std::size_t region) const {
    return within(join_sources(region).table, period_);
}

Table Dataset::table_with_report_days(std::size_t region) const {
    auto [table, first_day, reporting] = join_sources(region);
    for (const auto& [series, how] : reporting) {
        if (how.stretches.empty()) {
            continue;
        }
        std::string name = series + "_days";
        while (table.find(name) != nullptr) {
            name += '_';
        }
        table.add({.name = name,
                   .numbers = days_reported(how, table.rows(), first_day),
                   .title = "Days in the report of " + series,
                   .unit = "days",
                   .subject = series});
    }
    return within(std::move(table), period_);
}

Table Dataset::table_with_guesses(std::size_t region) const {
    JoinedRegion joined = join_sources(region);
    for (Column& column : joined.table.columns) {
        const Reporting& how = joined.reporting[column.name];
        if (how.is_guessed && !how.stretches.empty() && how.kind != SeriesKind::total) {
            column.title = how.holds_counts() ? hints::divided_title : hints::repeated_title;
        }
    }
    return within(std::move(joined.table), period_);
}

ReportedSeries Dataset::reports(std::size_t region, const std::string& column) const {
    JoinedRegion joined = join_sources(region);
    const Reporting& how = joined.reporting[column];
    const std::vector<double>& values = joined.table.find(column)->numbers;
    ReportedSeries series{how, hints::looks_like_running_total(column, values)};
    for (const Report& report : gather_reports(how, values, joined.first_day)) {
        const Stretch& days = report.days;
        const bool starts_inside = period_.holds(how.holds_counts() ? days.first : days.dated);
        const bool ends_inside = period_.holds(how.holds_counts() ? days.last : days.dated);
        if (starts_inside && ends_inside) {
            series.reports.push_back(report);
        } else if (starts_inside || ends_inside) {
            ++series.cut;
        }
    }
    return series;
}

} // namespace cordon::data
