#include "data/grid.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace cordon::data {

Grid::Grid(SourceData& source, DuplicateRule duplicates)
    : source_(source), duplicates_(duplicates), spots_(source.places.size()),
      limit_(table_limit()) {}

void Grid::cover(const Spot& spot) { spots_[spot.place].push_back(spot); }

void Grid::lay_out() {
    constexpr double most_days = 100'000;
    for (std::size_t index = 0; index < spots_.size(); ++index) {
        if (spots_[index].empty()) {
            continue;
        }
        const auto [first, last] = std::ranges::minmax(spots_[index], {}, &Spot::day);
        if (last.day - first.day >= most_days) {
            throw InputError(Location::in_file(source_.name, first.line),
                             fmt::format("from {} to {} (line {}) is over the limit of {} days",
                                         source_.describe_day(first.day),
                                         source_.describe_day(last.day), last.line, most_days),
                             "Correct the one that is mistyped, or give this source a \"period\".");
        }
        PlaceData& place = source_.places[index];
        place.first_day = first.day;
        place.has_row.resize(static_cast<std::size_t>(last.day - first.day + 1));
        for (const Spot& spot : spots_[index]) {
            place.has_row[static_cast<std::size_t>(spot.day - first.day)] = true;
        }
        bytes_a_series_ += place.days() * sizeof(double) + sizeof(Series);
        if (bytes_a_series_ > limit_) {
            refuse_size(source_.name, "its series, day by day,");
        }
    }
}

std::size_t Grid::add_series(const std::string& name) {
    if (series_count_ == 0) {
        lay_out();
    }
    if ((series_count_ + 1) * bytes_a_series_ > limit_) {
        refuse_size(source_.name, "its series, day by day,");
    }
    for (PlaceData& place : source_.places) {
        if (place.days() > 0) {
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
