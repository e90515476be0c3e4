#include "data/grid.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

Grid::Grid(SourceData& source, DuplicateRule duplicates, Budget& budget)
    : source_(source), duplicates_(duplicates), spots_(source.places.size()), budget_(budget),
      where_(Location::in_file(source.name)) {}

void Grid::cover(const Spot& spot) { spots_[spot.place].push_back(spot); }

void Grid::lay_out() {
    const auto most_days = static_cast<double>(limits::days.value());
    for (std::size_t index = 0; index < spots_.size(); ++index) {
        if (spots_[index].empty()) {
            continue;
        }
        const auto [first, last] = std::ranges::minmax(spots_[index], {}, &Spot::day);
        if (last.day - first.day >= most_days) {
            throw over_limit(limits::days, Location::in_file(source_.name, first.line),
                             fmt::format("from {} to {} (line {}) is",
                                         source_.describe_day(first.day),
                                         source_.describe_day(last.day), last.line),
                             "Correct the one that is mistyped, or give this source a \"period\".");
        }
        PlaceData& place = source_.places[index];
        budget_.spend((last.day - first.day) / 8, where_);
        place.first_day = first.day;
        place.has_row.resize(static_cast<std::size_t>(last.day - first.day + 1));
        for (const Spot& spot : spots_[index]) {
            place.has_row[static_cast<std::size_t>(spot.day - first.day)] = true;
        }
    }
}

std::size_t Grid::add_series(const std::string& name) {
    if (series_count_ == 0) {
        lay_out();
    }
    for (PlaceData& place : source_.places) {
        if (place.days() > 0) {
            const std::size_t bytes = sizeof(Series) + name.size() + place.days() * sizeof(double);
            budget_.spend(static_cast<double>(bytes), where_);
            place.series.push_back({name, std::vector(place.days(), missing)});
        }
    }
    return series_count_++;
}

void Grid::settle(const Spot& spot, std::size_t series, double& cell, double value) {
    repeated_lines_.insert(spot.line);
    if (duplicates_ != DuplicateRule::refuse || value == cell) {
        cell = duplicates_ == DuplicateRule::sum ? cell + value : value;
        return;
    }
    const PlaceData& place = source_.places[spot.place];
    const std::string& name = place.place.full_name;
    throw InputError(
        Location::in_file(source_.name, spot.line),
        fmt::format("a duplicate of {}{}, first met on line {}: {} is {} here, but was {}",
                    source_.describe_day(spot.day), name.empty() ? "" : " for " + in_quotes(name),
                    std::ranges::find(spots_[spot.place], spot.day, &Spot::day)->line,
                    place.series[series].name, format_number(value), format_number(cell)),
        "If another column tells these rows apart, choose with \"where: {COLUMN: VALUE}\", or make "
        "it the region with \"columns: {region: COLUMN}\".\nOtherwise write \"duplicates: sum\" or "
        "\"duplicates: last\".");
}

void Grid::report(Notes& notes) const {
    if (!repeated_lines_.empty()) {
        constexpr std::array outcomes{"being the same, they were counted once",
                                      "they were added up", "the last was kept"};
        notes.note(fmt::format("{}: {} duplicate row(s) for a region and day; {}.", source_.name,
                               repeated_lines_.size(),
                               outcomes.at(static_cast<std::size_t>(duplicates_))));
    }
}

} // namespace cordon::data
