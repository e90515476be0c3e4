#include "data/parts.hpp"

#include "core/text.hpp"
#include "data/cleaning.hpp"
#include "data/findings.hpp"
#include "data/series_kinds.hpp"
#include "data/series_names.hpp"
#include "data/total_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace cordon::data {
namespace {

using Parts = std::vector<const PlaceData*>;

bool holds_nothing(const PlaceData& place) { return place.days() == 0 && place.constants.empty(); }

std::size_t offset_in(const PlaceData& whole, const PlaceData& part) {
    return static_cast<std::size_t>(part.first_day - whole.first_day);
}

/// A part's series on the days of the whole, with the gaps that the source's rules fill.
std::vector<double> spread_over(const PlaceData& whole, const PlaceData& part, const Series& series,
                                const SourceSpec& rules) {
    const std::size_t offset = offset_in(whole, part);
    std::vector<double> values(whole.days(), missing);
    std::ranges::copy(series.values, values.begin() + static_cast<std::ptrdiff_t>(offset));
    for (const bool on_rows : {true, false}) {
        const Fill rule = on_rows ? rules.empty : rules.absent;
        const auto applies = [&](std::size_t day) {
            const bool has_row =
                day >= offset && day - offset < part.days() && part.has_row[day - offset];
            return whole.has_row[day] && has_row == on_rows;
        };
        if (rule == Fill::zero && is_stated_total(rules, series.name)) {
            fill_gaps(values, Fill::previous, applies); // The total stays as it was.
        }
        fill_gaps(values, rule, applies);
    }
    return values;
}

/// Gives `whole` the sums of its parts' series. A day on which a part has no value has no sum.
void add_up(PlaceData& whole, const Parts& parts, const SourceSpec& rules, const Location& where) {
    whole.first_day = std::ranges::min(parts, {}, &PlaceData::first_day)->first_day;
    const double days =
        std::ranges::max(parts, {}, &PlaceData::last_day)->last_day() - whole.first_day + 1;
    if (days > static_cast<double>(limits::days.value())) {
        throw over_limit(limits::days, where, "the regions to add up together run",
                         "Correct the date that is mistyped, or give this source a \"period\".");
    }
    whole.has_row.assign(static_cast<std::size_t>(days), false);
    for (const PlaceData* part : parts) {
        for (std::size_t day = 0; day < part->days(); ++day) {
            if (part->has_row[day]) {
                whole.has_row[offset_in(whole, *part) + day] = true;
            }
        }
    }
    for (std::size_t index = 0; index < parts[0]->series.size(); ++index) {
        Series sum{parts[0]->series[index].name, std::vector<double>(whole.days())};
        for (const PlaceData* part : parts) {
            const auto values = spread_over(whole, *part, part->series[index], rules);
            std::ranges::transform(sum.values, values, sum.values.begin(), std::plus{});
        }
        whole.series.push_back(std::move(sum));
    }
}

/// In Johns Hopkins's files, a country with no row of its own is the sum of its provinces.
void sum_rowless_parents(SourceData& source, const PlaceIndex& index) {
    std::map<std::size_t, Parts> parts_of;
    // Parts come after their parents, so going backwards sums counties before their states.
    for (std::size_t at = source.places.size(); at-- > 0;) {
        PlaceData& place = source.places[at];
        const PlaceIndex::Entry& entry = index.entries()[at];
        if (parts_of.contains(at) && place.days() == 0 && entry.is_wanted) {
            add_up(place, parts_of[at], SourceSpec{}, Location::in_file(source.name));
            place.place.parts_added = parts_of[at].size();
        }
        if (entry.parent && place.days() > 0) {
            parts_of[*entry.parent].push_back(&place);
        }
    }
}

/// The main places, less those that a row such as "São Paulo, TOTAL" already counts.
Parts parts_of_total(const SourceData& source, const PlaceIndex& index) {
    std::map<std::size_t, std::size_t> total_of;
    for (std::size_t at = 0; at < source.places.size(); ++at) {
        if (source.places[at].days() > 0 && index.stands_for(at) != at) {
            total_of[index.stands_for(at)] = at;
        }
    }
    Parts parts;
    for (std::size_t at = 0; at < source.places.size(); ++at) {
        bool counts = source.places[at].is_main && source.places[at].days() > 0;
        for (auto above = index.entries()[index.stands_for(at)].parent; above;
             above = index.entries()[*above].parent) {
            counts = counts && !total_of.contains(*above);
        }
        if (counts) {
            parts.push_back(&source.places[at]);
        }
    }
    return parts;
}

/// A number that hardly ever changes, such as that of the hospitals that report, can equal the
/// others' sum for years by one coincidence. It does if another series is often below that sum.
bool is_coincidence(const PlaceData& whole, const Parts& parts, std::size_t at,
                    std::size_t series) {
    const PlaceData& part = *parts[at];
    const std::vector<double>& values = part.series[series].values;
    std::size_t changes = 0;
    std::size_t repeats = 0;
    for (std::size_t day = 1; day < values.size(); ++day) {
        changes += std::abs(values[day] - values[day - 1]) > 0 ? 1 : 0;
        repeats += values[day] == values[day - 1] ? 1 : 0;
    }
    if (is_total_word(part.place.name) || 10 * changes >= repeats ||
        is_standard_series(part.series[series].name)) {
        return false;
    }
    for (std::size_t index = 0; index < whole.series.size(); ++index) {
        std::size_t below = 0;
        for (std::size_t day = 0; day < part.days(); ++day) {
            const double own = part.series[index].values[day];
            const double others = whole.series[index].values[offset_in(whole, part) + day] - own;
            below += own < 0.9 * others ? 1 : 0;
        }
        // More often than revisions could explain.
        if (5 * below > part.days() && !is_named_as_ratio(whole.series[index].name)) {
            return true;
        }
    }
    return false;
}

void check_no_part_is_total(const PlaceData& whole, const Parts& parts, const Node& setting,
                            const std::string& file, Notes& notes) {
    std::vector<std::string> names(parts.size());
    std::ranges::transform(parts, names.begin(), [](auto* part) { return part->place.name; });
    const std::set<std::string> distinct(names.begin(), names.end());
    const std::vector<std::string> labels(distinct.begin(), distinct.end());
    if (const AgeOverlap overlap = find_age_overlap(labels); !overlap.pairs.empty()) {
        notes.warn(fmt::format("{}: the ages {} and {} overlap, and were added up, so people are "
                               "counted twice. List bands that do not overlap under \"where\".",
                               file, in_quotes(labels[overlap.pairs[0].first]),
                               in_quotes(labels[overlap.pairs[0].second])));
    }
    for (std::size_t index = 0; index < whole.series.size(); ++index) {
        std::vector<Addend> addends;
        for (std::size_t at = 0; at < parts.size(); ++at) {
            for (std::size_t day = 0; day < parts[at]->days(); ++day) {
                addends.push_back(
                    {offset_in(whole, *parts[at]) + day, at, parts[at]->series[index].values[day]});
            }
        }
        const auto total = find_total_row(addends, names);
        if (!total || is_coincidence(whole, parts, total->label, index)) {
            continue;
        }
        const std::string name = in_quotes(names[total->label]);
        const std::string remedy = "take out \"total\" and ask for the region " + name + '.';
        if (total->is_sure) {
            setting.refuse(
                fmt::format("{} in {} is already the total of other regions", name, file),
                "So that nobody is counted twice, " + remedy);
        }
        notes.warn(fmt::format("{}: {} is close to the sum of the other regions, and was added to "
                               "them. If it is their total, {}",
                               file, name, remedy));
        return;
    }
}

/// Rates, shares and indices do not add up. They are told from counts by their names or their
/// fractions.
bool is_additive(const Parts& parts, std::size_t series) {
    const std::string& name = parts[0]->series[series].name;
    if (is_standard_series(name)) {
        return name == "population" || is_running_total(family_of(name));
    }
    return !is_named_as_ratio(name) && std::ranges::all_of(parts, [&](const PlaceData* part) {
        return std::ranges::none_of(part->series[series].values,
                                    [](double value) { return value > std::floor(value); });
    });
}

void note_days_without_total(const PlaceData& whole, const std::string& file, Notes& notes) {
    Listing lacking(5);
    for (const Series& series : whole.series) {
        std::size_t days = 0;
        for (std::size_t day = 0; day < whole.days(); ++day) {
            days += whole.has_row[day] && std::isnan(series.values[day]) ? 1 : 0;
        }
        if (days > 0) {
            lacking.add(fmt::format("{} in {}", days, series.name));
        }
    }
    if (!lacking.empty()) {
        notes.warn(fmt::format("{}: days on which a region has no value have no total: {}. If no "
                               "value means that nothing was added, write \"absent: zero\" and "
                               "\"empty: zero\".",
                               file, lacking.text()));
    }
}

/// Replaces the source's places by their sum, as its `total` asks.
void make_total(SourceData& source, const Parts& parts, const SourceSpec& spec, Notes& notes) {
    const Node& setting = *spec.node.find("total");
    if (parts.empty()) {
        setting.refuse(source.name + " has no series by date to add up", "Take out \"total\".");
    }
    const PlaceCells name{{spec.total}, {""}};
    PlainPlaces names("");
    names.count(name);
    PlaceData whole{names.identify(name)};
    add_up(whole, parts, spec, Location::in_file(source.name));
    check_no_part_is_total(whole, parts, setting, source.name, notes);
    Listing added(8);
    for (const PlaceData* part : parts) {
        added.add(part->place.name);
    }
    Listing rates(5);
    std::vector<Series> sums = std::exchange(whole.series, {});
    for (std::size_t index = 0; index < sums.size(); ++index) {
        if (parts.size() == 1 || is_additive(parts, index)) {
            whole.series.push_back(std::move(sums[index]));
        } else {
            rates.add(sums[index].name);
        }
    }
    if (parts.size() > 1) {
        notes.note(fmt::format(
            "{}: {} is the sum of {} regions: {}.{}", source.name, spec.total, parts.size(),
            added.text(),
            rates.empty() ? "" : " Left out, as rates do not add up: " + rates.text() + '.'));
        note_days_without_total(whole, source.name, notes);
    }
    source.place_names = {spec.total};
    source.places = {std::move(whole)};
}

/// A place whose name changes midway, as from "Liege" to "Liège", becomes two short series.
void warn_of_renamed_places(const SourceData& source, Notes& notes) {
    std::map<std::string, const PlaceData*> by_key;
    Listing pairs(3);
    for (const PlaceData& place : source.places) {
        if (place.days() == 0 || place.place.keys.empty()) {
            continue;
        }
        // A spreadsheet turns the code 01 into 1.
        const std::string& key = place.place.keys[0];
        const std::string bare = key.substr(std::min(key.find_first_not_of("?0"), key.size()));
        const PlaceData& first = *by_key.try_emplace(bare, &place).first->second;
        if (first.last_day() < place.first_day || place.last_day() < first.first_day) {
            pairs.add(in_quotes(first.place.name) + " and " + in_quotes(place.place.name));
        }
    }
    if (!pairs.empty()) {
        notes.warn(fmt::format("{}: {} look like one region under two names, but were kept apart. "
                               "To join two, keep their rows with \"where\" and add \"total: NAME, "
                               "absent: zero\", or spell them alike.",
                               source.name, pairs.text()));
    }
}

} // namespace

void settle_parts(SourceData& source, const PlaceIndex& index, const Layout& layout,
                  const SourceSpec& spec, Notes& notes) {
    if (layout.sums_parts) {
        sum_rowless_parents(source, index);
    }
    const auto& entries = index.entries();
    std::vector<PlaceData>& places = source.places;
    // A place and a part of it are never both main, so that nobody is counted twice.
    for (std::size_t at = 0; at < places.size(); ++at) {
        for (auto above = entries[at].parent; above; above = entries[*above].parent) {
            places[at].is_main =
                places[at].is_main && layout.is_plain() && holds_nothing(places[*above]);
        }
    }
    if (!spec.total.empty() && !std::ranges::all_of(places, holds_nothing)) {
        make_total(source, parts_of_total(source, index), spec, notes);
        return;
    }
    for (std::size_t at = 0; at < places.size(); ++at) {
        const bool is_unread =
            !entries[at].is_wanted && (entries[at].has_rows || layout.sums_parts);
        if (is_unread) {
            source.unread_places.push_back(places[at].place);
        }
        if (is_unread || !holds_nothing(places[at])) {
            source.place_names.push_back(places[at].place.name);
        }
    }
    std::erase_if(places, holds_nothing);
    warn_of_renamed_places(source, notes);
}

} // namespace cordon::data
