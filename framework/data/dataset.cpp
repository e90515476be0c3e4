#include "data/dataset.hpp"

#include "core/text.hpp"
#include "data/cleaning.hpp"
#include "data/findings.hpp"
#include "data/series_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace cordon::data {
namespace {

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
        double first_day = -infinity;
        double last_day = infinity;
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
        if (slot->source != nullptr &&
            (place.first_day > slot->last_day || place.last_day() < slot->first_day)) {
            // Files that follow one another, such as one a year, make one series.
            std::vector<double>& joined = table_.columns[slot->column].numbers;
            std::ranges::copy(series.values, joined.begin() + offset);
            slot->first_day = std::min(slot->first_day, place.first_day);
            slot->last_day = std::max(slot->last_day, place.last_day());
            if (series.is_derived) {
                derive_again(series.name, source.suffix, joined, offset);
            }
            return;
        }
        replace(*slot, std::move(column), source);
        slot->first_day = place.first_day;
        slot->last_day = place.last_day();
    }

    /// A derived series comes after its origin, which is therefore joined already.
    void derive_again(const std::string& name, const std::string& suffix,
                      std::vector<double>& joined, std::ptrdiff_t seam) const {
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
        for (std::ptrdiff_t day = 0; day < std::ssize(joined); ++day) {
            if (day == seam || (std::isnan(joined[day]) && counts[day] >= 0)) {
                joined[day] = counts[day];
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
    for (std::size_t index = 0; index < views.size(); ++index) {
        report_findings(*views[index], index, regions_, period_, notes);
    }
}

Table Dataset::table(std::size_t region) const {
    const auto& [label, parts] = regions_[region];
    double first = infinity;
    double last = -infinity;
    for (const PlaceData* part : parts) {
        if (part != nullptr && part->days() > 0) {
            first = std::min(first, part->first_day);
            last = std::max(last, part->last_day());
        }
    }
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
