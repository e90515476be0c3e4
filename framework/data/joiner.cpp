#include "data/joiner.hpp"

#include "data/cleaning.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {
namespace {

/// The longest gap between two sources that counts as one report's: under twice the longest within
/// the later source, since more could hide a report that neither has.
double widest_seam(const Series& later) {
    double longest = 1;
    for (const Stretch& stretch : later.reporting.stretches) {
        longest = std::max(longest, stretch.days());
    }
    return 2 * longest - 1;
}

} // namespace

void Joiner::add(const SourceData& source, const PlaceData& place) {
    for (const Series& series : place.series) {
        add_series(source, place, series);
    }
    for (const Column& constant : place.constants) {
        Column column = constant.select(std::vector<std::size_t>(joined_.table.rows(), 0));
        column.name += source.suffix;
        if (Slot* slot = claim(column, source, !constant.is_empty(0))) {
            replace(*slot, std::move(column), source);
        }
    }
}

JoinedRegion Joiner::finish() {
    for (auto& [name, slot] : slots_) {
        lay_pieces(name, slot);
    }
    // Counts come first, since a total may be derived from them.
    for (const bool totals : {false, true}) {
        for (const auto& [name, slot] : slots_) {
            if (slot.pieces.size() > 1 && is_running_total(slot.pieces[0].series->name) == totals) {
                derive_across_seams(name, slot);
            }
        }
    }
    return std::move(joined_);
}

/// The column's slot, made if need be. Null if an empty column would displace another.
Joiner::Slot* Joiner::claim(const Column& column, const SourceData& source, bool has_values) {
    Table& table = joined_.table;
    const auto [found, is_new] = slots_.try_emplace(column.name, Slot{table.columns.size()});
    if (is_new) {
        table.add({column.name, column.type}).resize(table.rows());
    }
    return has_values && found->second.source != &source ? &found->second : nullptr;
}

void Joiner::replace(Slot& slot, Column column, const SourceData& source) {
    if (slot.source != nullptr) {
        notes_.note(fmt::format("\"{}\" is in both {} and {}. The later is used, for the regions "
                                "that it has; \"keep\" or \"suffix\" can change that.",
                                column.name, slot.source->name, source.name));
    }
    slot.source = &source;
    slot.pieces.clear();
    column.resize(joined_.table.rows());
    joined_.table.columns[slot.column] = std::move(column);
}

void Joiner::add_series(const SourceData& source, const PlaceData& place, const Series& series) {
    Column column{series.name + source.suffix};
    const auto is_known = [](double value) { return !std::isnan(value); };
    Slot* slot = claim(column, source, std::ranges::any_of(series.values, is_known));
    if (slot == nullptr) {
        return;
    }
    const DaySpan span{place.first_day + static_cast<double>(place.guessed_days), place.last_day()};
    const auto overlaps = [&](const Piece& other) { return span.overlaps(other.span); };
    if (slot->pieces.empty() || std::ranges::any_of(slot->pieces, overlaps)) {
        replace(*slot, std::move(column), source);
    }
    slot->pieces.push_back({&place, &series, span});
}

double& Joiner::cell(const Slot& slot, double day) {
    return joined_.table.columns[slot.column]
        .numbers[static_cast<std::size_t>(day - joined_.first_day)];
}

void Joiner::share(const Slot& slot, const Stretch& stretch, double count) {
    std::fill(&cell(slot, stretch.first), &cell(slot, stretch.last) + 1, count / stretch.days());
}

void Joiner::lay_pieces(const std::string& name, Slot& slot) {
    std::ranges::sort(slot.pieces, {}, [](const Piece& piece) { return piece.span.first; });
    double free = -infinity; // The first day that no earlier piece has.
    for (const auto& [place, series, span] : slot.pieces) {
        const double first = std::max(free, place->first_day);
        const auto skipped = static_cast<std::ptrdiff_t>(first - place->first_day);
        std::copy(series->values.begin() + skipped, series->values.end(), &cell(slot, first));

        const auto [found, is_first] = joined_.reporting.try_emplace(name, series->reporting);
        std::vector<Stretch>& stretches = found->second.stretches;
        const std::vector<Stretch>& own = series->reporting.stretches;
        const std::size_t next = stretches.size();
        if (!is_first && !own.empty()) {
            stretches.insert(stretches.end(), own.begin(), own.end());
            Stretch& opening = stretches[next];
            // A first count covers the days since the row before, which the earlier source has.
            if (opening.first < span.first && place->guessed_days > 0 &&
                opening.last + 1 - free <= widest_seam(*series) && found->second.holds_counts()) {
                const auto last = static_cast<std::size_t>(opening.last - place->first_day);
                const double count = series->values[last] * opening.days();
                opening.first = free;
                share(slot, opening, count);
            }
            opening.first = std::max(opening.first, free);
        }
        free = span.last + 1;
    }
}

void Joiner::derive_across_seams(const std::string& name, const Slot& slot) {
    const std::string& own_name = slot.pieces[0].series->name;
    const bool is_total = is_running_total(own_name);
    if (!is_total && !is_daily_count(own_name)) {
        return;
    }
    const auto origin = slots_.find(is_total ? "new_" + name : name.substr(4));
    if (origin == slots_.end() || origin->second.pieces.empty()) {
        return;
    }
    const Slot& from = origin->second;
    for (std::size_t index = 1; index < slot.pieces.size(); ++index) {
        const Piece& later = slot.pieces[index];
        if (!later.series->is_derived) {
            continue;
        }
        if (is_total) {
            joined_.table.columns[slot.column].numbers =
                total_from_daily(joined_.table.columns[from.column].numbers);
            return;
        }
        // A source's first count needs the last total of the source before it.
        const double first = slot.pieces[index - 1].span.last + 1;
        double last = later.span.first;
        while (last < later.span.last && std::isnan(cell(from, last))) {
            ++last;
        }
        const Stretch seam{first, last, last};
        const double count = cell(from, last) - cell(from, first - 1);
        if (seam.days() > widest_seam(*later.series) || std::isnan(count)) {
            continue;
        }
        share(slot, seam, count < 0 ? missing : count);
        if (count < 0) {
            notes_.warn(fmt::format("\"{}\" falls where one source ends and the next begins, so "
                                    "that day has no count.",
                                    origin->first));
        } else if (seam.days() > 1) {
            std::vector<Stretch>& stretches = joined_.reporting[name].stretches;
            stretches.insert(std::ranges::lower_bound(stretches, first, {}, &Stretch::first), seam);
        }
    }
}

} // namespace cordon::data
