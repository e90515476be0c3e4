#include "data/grid.hpp"

#include "core/scalar.hpp"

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
    has_repeats_ = true;
    if (duplicates_ != DuplicateRule::refuse) {
        cell = duplicates_ == DuplicateRule::last ? value : cell + value;
    } else if (value != cell && !clash_) {
        clash_ = {spot, source_.places[spot.place].series[series].name, cell, value};
    }
}

} // namespace cordon::data
