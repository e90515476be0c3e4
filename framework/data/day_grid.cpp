#include "data/day_grid.hpp"

#include "core/scalar.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::data {

DayGrid::DayGrid(SourceData& source, DuplicateRule duplicates, Budget& budget)
    : source_(source), duplicates_(duplicates), place_days_(source.places.size()), budget_(budget),
      where_(Location::in_file(source.name)) {}

void DayGrid::cover(const PlaceDay& position) { place_days_[position.place].push_back(position); }

void DayGrid::allocate_days() {
    const auto most_days = static_cast<double>(limits::days.value());
    for (std::size_t index = 0; index < place_days_.size(); ++index) {
        if (place_days_[index].empty()) {
            continue;
        }
        const auto [first, last] = std::ranges::minmax(place_days_[index], {}, &PlaceDay::day);
        if (last.day - first.day >= most_days) {
            throw over_limit(limits::days, Location::in_file(source_.name, first.line),
                             fmt::format("from {} to {} (line {}) is",
                                         source_.describe_day(first.day),
                                         source_.describe_day(last.day), last.line),
                             "Correct the one that is mistyped, or give this source a \"period\".");
        }
        PlaceData& place = source_.places[index];
        budget_.spend((last.day - first.day) / 8, where_); // One bit a day.
        place.first_day = first.day;
        place.has_row.resize(static_cast<std::size_t>(last.day - first.day + 1));
        for (const PlaceDay& position : place_days_[index]) {
            place.has_row[static_cast<std::size_t>(position.day - first.day)] = true;
        }
    }
}

std::size_t DayGrid::add_series(const std::string& name) {
    if (series_count_ == 0) {
        allocate_days();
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

void DayGrid::put_duplicate(const PlaceDay& position, std::size_t series, double& cell,
                            double value) {
    has_repeats_ = true;
    if (duplicates_ != DuplicateRule::refuse) {
        cell = duplicates_ == DuplicateRule::last ? value : cell + value;
    } else if (value != cell && !conflict_) {
        conflict_ = {position, source_.places[position.place].series[series].name, cell, value};
    }
}

} // namespace cordon::data
