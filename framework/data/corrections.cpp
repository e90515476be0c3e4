#include "data/corrections.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/matching.hpp"
#include "data/series_names.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

namespace cordon::data {

std::vector<Region> corrected_regions(const SourceSpec& spec) {
    std::vector<Region> regions;
    for (const Node& correction : spec.list("corrections")) {
        if (const Node* region = correction.find("region")) {
            regions.emplace_back(region->as_text(), region->text, region->where);
        }
    }
    return regions;
}

Corrections::Corrections(const SourceSpec& spec, const SourceData& source, Notes& notes)
    : source_(source), notes_(notes) {
    const SourceData* const sources = &source;
    for (const Node& correction : spec.list("corrections")) {
        if (correction.find("region") == nullptr && source.place_names.size() == 1 &&
            !source.places.empty()) {
            add(correction, source.places[0]);
        } else {
            const Node& name = correction.at("region", "Spain");
            add(correction,
                *match_region({name.text, name.text, name.where}, {&sources, 1}, notes)[0]);
        }
    }
}

void Corrections::add(const Node& correction, const PlaceData& place) {
    const bool is_dated = source_.calendar == Dating::dates;
    const Node& when = is_dated ? correction.at("date", "2020-05-25") : correction.at("day", "12");
    const double day = is_dated ? when.as_date() : static_cast<double>(when.as_integer(-1e9, 1e9));
    if (day < place.first_day || day > place.last_day()) {
        when.refuse(fmt::format("{} has no such day: it runs from {} to {}", source_.name,
                                source_.describe_day(place.first_day),
                                source_.describe_day(place.last_day())));
    }
    std::vector<std::string> names;
    for (const Series& series : place.series) {
        names.push_back(series.name);
        if (is_running_total(series.name)) {
            names.push_back("new_" + series.name);
        }
    }
    for (const Node& entry : correction.as_map()) {
        if (&entry == &when || &entry == correction.find("region")) {
            continue;
        }
        const auto index = find_header(entry.key, names);
        if (!index) {
            entry.refuse_key(source_.name + " has no series " + in_quotes(entry.key) +
                                 " to correct",
                             suggest(entry.key, names));
        }
        cells_.push_back({&place, names[*index], static_cast<std::size_t>(day - place.first_day),
                          entry.is_empty() ? missing : entry.as_number()});
    }
}

void Corrections::apply(const PlaceData& place, Series& series) const {
    const auto show = [](double value) {
        return std::isnan(value) ? "empty" : format_number(value);
    };
    for (const Cell& cell : cells_) {
        if (cell.place == &place && cell.series == series.name) {
            const double day = place.first_day + static_cast<double>(cell.offset);
            notes_.note(fmt::format(
                "{}: {}{} on {} was corrected from {} to {}.", source_.name, series.name,
                place.place.name.empty() ? "" : " of " + place.place.name,
                source_.describe_day(day), show(series.values[cell.offset]), show(cell.value)));
            series.values[cell.offset] = cell.value;
        }
    }
}

} // namespace cordon::data
