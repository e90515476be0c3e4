#include "data/dataset.hpp"

#include "core/text.hpp"
#include "data/budget.hpp"
#include "data/cleaning.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace cordon::data {
namespace {

/// Both ends are included.
struct DaySpan {
    double first = infinity;
    double last = -infinity;

    double days() const { return std::max(0.0, last - first + 1); }
    bool overlaps(const DaySpan& other) const { return first <= other.last && other.first <= last; }
};

DaySpan span_of(const RegionParts& parts) {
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

/// Builds one region's table, source after source.
class Joiner {
public:
    Joiner(Table start, double first_day, Notes& notes)
        : table_(std::move(start)), first_day_(first_day), notes_(notes) {}

    void add(const SourceData& source, const PlaceData& place) {
        for (const Series& series : place.series) {
            add_series(source, place, series);
        }
        for (const Column& constant : place.constants) {
            Column column = constant.select(std::vector<std::size_t>(table_.rows(), 0));
            column.name += source.suffix;
            if (Slot* slot = claim(column, source, !constant.is_empty(0))) {
                replace(*slot, std::move(column), source);
            }
        }
    }

    Table finish() { return std::move(table_); }

private:
    struct Slot {
        std::size_t column;
        const SourceData* source = nullptr; ///< Null while the column has no value.
        std::vector<DaySpan> covered{};     ///< By each source. None if the column is a constant.
    };

    /// The column's slot, made if need be. Null if an empty column would displace another.
    Slot* claim(const Column& column, const SourceData& source, bool has_values) {
        const auto [found, is_new] = slots_.try_emplace(column.name, Slot{table_.columns.size()});
        if (is_new) {
            table_.add({column.name, column.type}).resize(table_.rows());
        }
        return has_values && found->second.source != &source ? &found->second : nullptr;
    }

    void replace(Slot& slot, Column column, const SourceData& source) {
        if (slot.source != nullptr) {
            notes_.note(
                fmt::format("\"{}\" is in both {} and {}. The later is used, for the regions "
                            "that it has; \"keep\" or \"suffix\" can change that.",
                            column.name, slot.source->name, source.name));
        }
        slot.source = &source;
        slot.covered.clear();
        table_.columns[slot.column] = std::move(column);
    }

    void add_series(const SourceData& source, const PlaceData& place, const Series& series) {
        Column column{series.name + source.suffix};
        const auto is_known = [](double value) { return !std::isnan(value); };
        Slot* slot = claim(column, source, std::ranges::any_of(series.values, is_known));
        if (slot == nullptr) {
            return;
        }
        column.numbers.assign(table_.rows(), missing);
        const auto offset = static_cast<std::ptrdiff_t>(place.first_day - first_day_);
        std::ranges::copy(series.values, column.numbers.begin() + offset);
        const DaySpan span{place.first_day, place.last_day()};
        const auto overlaps = [&](const DaySpan& other) { return span.overlaps(other); };
        if (!slot->covered.empty() && std::ranges::none_of(slot->covered, overlaps)) {
            // Files that follow one another, such as one a year, make one series.
            std::vector<double>& joined = table_.columns[slot->column].numbers;
            std::ranges::copy(series.values, joined.begin() + offset);
            if (series.is_derived) {
                derive_again(series.name, source.suffix, slot->covered, span, joined);
            }
        } else {
            replace(*slot, std::move(column), source);
        }
        slot->covered.push_back(span);
    }

    /// A derived series comes after its origin, which is therefore joined already.
    void derive_again(const std::string& name, const std::string& suffix,
                      std::span<const DaySpan> earlier, const DaySpan& added,
                      std::vector<double>& joined) const {
        const bool is_total = is_running_total(name);
        const Column* origin =
            table_.find((is_total ? "new_" + name : std::string(family_of(name))) + suffix);
        if (origin == nullptr || origin->is_text()) {
            return;
        }
        if (is_total) {
            joined = total_from_daily(origin->numbers);
            return;
        }
        const std::vector<double> counts = daily_from_total(origin->numbers);
        // A source's first count needs the total of the source that ends the day before.
        for (const DaySpan& other : earlier) {
            const double seam = std::max(other.first, added.first);
            if (std::min(other.last, added.last) + 1 != seam) {
                continue;
            }
            const auto day = static_cast<std::size_t>(seam - first_day_);
            joined[day] = counts[day] < 0 ? missing : counts[day];
            if (counts[day] < 0) {
                notes_.warn(
                    fmt::format("\"{}\" falls where one source ends and the next begins, so "
                                "that day has no count.",
                                origin->name));
            }
        }
    }

    Table table_;
    double first_day_;
    Notes& notes_;
    std::map<std::string, Slot> slots_;
};

} // namespace

Dataset::Dataset(std::vector<std::shared_ptr<const SourceData>> sources,
                 std::span<const Region> regions, Period period, const Location& where,
                 Notes& notes)
    : sources_(std::move(sources)), period_(std::move(period)), notes_(&notes) {
    std::vector<const SourceData*> views;
    for (const auto& source : sources_) {
        views.push_back(source.get());
        if (source->calendar == Calendar::none) {
            continue;
        }
        if (std::exchange(calendar_, source->calendar) != Calendar::none &&
            std::ranges::any_of(views, [&](const SourceData* other) {
                return other->calendar != Calendar::none && other->calendar != calendar_;
            })) {
            throw InputError(where, "some sources have dates, and others numbered days",
                             "They can be joined only if all have dates, or none has.");
        }
    }
    if (calendar_ == Calendar::none) {
        throw InputError(where, "no source has a column of dates",
                         "Call it \"date\", or \"day\" if days are numbered; or name it with "
                         "\"columns: {date: HEADER}\".");
    }
    period_.check_against(calendar_ == Calendar::dates);
    check_join_size(views, regions.size(), where);
    for (const Region& region : regions) {
        regions_.push_back({region.label(), match_region(region, views)});
    }
    const auto names_places = [](const SourceData* source) {
        return source->calendar != Calendar::none && !source->place_names[0].empty();
    };
    if (regions.size() > 1 && std::ranges::none_of(views, names_places)) {
        throw InputError(regions[1].where(), "the data have no column of regions",
                         "Name it with \"columns: {region: HEADER}\". If each column is a region, "
                         "say what they count with \"series\".");
    }
    if (regions.empty()) {
        regions_ = all_regions(views);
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

Table Dataset::table(std::size_t region) const {
    const auto& [label, parts] = regions_[region];
    const auto [first, last] = span_of(parts);
    const bool is_dated = calendar_ == Calendar::dates;
    Column days{is_dated ? "date" : "day", is_dated ? ColumnType::date : ColumnType::number};
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; first + static_cast<double>(row) <= last; ++row) {
        days.numbers.push_back(first + static_cast<double>(row));
        if (period_.holds(days.numbers.back())) {
            kept.push_back(row);
        }
    }
    Column labels{"region", ColumnType::text, {}, std::vector(days.size(), label)};
    Joiner joiner({"data", {std::move(labels), std::move(days)}}, first, *notes_);
    for (std::size_t index = 0; index < parts.size(); ++index) {
        if (parts[index] != nullptr) {
            joiner.add(*sources_[index], *parts[index]);
        }
    }
    Table table = joiner.finish();
    if (kept.size() < table.rows()) {
        table = table.select(kept);
    }
    return table;
}

} // namespace cordon::data
