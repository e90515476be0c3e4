#include "data/grid.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace cordon::data {

Grid::Grid(SourceData& source, DuplicateRule duplicates)
    : source_(source), duplicates_(duplicates), extents_(source.places.size()) {}

void Grid::cover(std::size_t place, double day) {
    Extent& extent = extents_[place];
    extent.first = std::min(extent.first, day);
    extent.last = std::max(extent.last, day);
}

void Grid::allocate(const std::vector<std::string>& series) {
    constexpr double most_days = 100'000;
    const auto limit = static_cast<double>(table_limit());
    double bytes = 0;
    for (const Extent& extent : extents_) {
        const double days = std::max(0.0, extent.last - extent.first + 1);
        if (days > most_days) {
            throw InputError(Location::in_file(source_.name),
                             fmt::format("from {} to {} is over the limit of {} days",
                                         source_.describe_day(extent.first),
                                         source_.describe_day(extent.last), most_days),
                             "Correct the one that is mistyped, or give this source a \"period\".");
        }
        if (days > 0) {
            bytes += (days * sizeof(double) + sizeof(Series)) * static_cast<double>(series.size() + 1);
        }
    }
    if (bytes > limit) {
        refuse_size(source_.name, "its series, day by day,");
    }
    for (std::size_t index = 0; index < extents_.size(); ++index) {
        Extent& extent = extents_[index];
        if (extent.first > extent.last) {
            continue;
        }
        const auto days = static_cast<std::size_t>(extent.last - extent.first + 1);
        PlaceData& place = source_.places[index];
        place.first_day = extent.first;
        place.has_row.resize(days);
        extent.lines.resize(days);
        for (const std::string& name : series) {
            place.series.push_back({name, std::vector(days, missing)});
        }
    }
}

void Grid::start_row(std::size_t place, double day, std::size_t line) {
    place_ = &source_.places[place];
    offset_ = static_cast<std::size_t>(day - place_->first_day);
    line_ = line;
    if (!place_->has_row[offset_]) {
        place_->has_row[offset_] = true;
        extents_[place].lines[offset_] = line;
    }
    first_line_ = extents_[place].lines[offset_];
    row_is_repeated_ = false;
}

void Grid::settle(double& cell, double value, std::size_t series) {
    repeated_rows_ += std::exchange(row_is_repeated_, true) ? 0 : 1;
    if (duplicates_ != DuplicateRule::refuse || value == cell) {
        cell = duplicates_ == DuplicateRule::sum ? cell + value : value;
        return;
    }
    const std::string& name = place_->place.full_name;
    throw InputError(
        Location::in_file(source_.name, line_),
        fmt::format("a duplicate of {}{}: {} is {} here, but {} on line {}",
                    source_.describe_day(place_->first_day + static_cast<double>(offset_)),
                    name.empty() ? "" : " for " + in_quotes(name), place_->series[series].name,
                    format_number(value), format_number(cell), first_line_),
        "If another column tells these rows apart, choose with \"where: {COLUMN: VALUE}\", or make "
        "it the region with \"columns: {region: COLUMN}\".\nOtherwise write \"duplicates: sum\" or "
        "\"duplicates: last\".");
}

void Grid::report(Notes& notes) const {
    if (repeated_rows_ > 0) {
        constexpr std::array outcomes{"being the same, they were counted once",
                                      "they were added up", "the last was kept"};
        notes.note(fmt::format("{}: {} duplicate row(s) for a region and day; {}.", source_.name,
                               repeated_rows_, outcomes.at(static_cast<std::size_t>(duplicates_))));
    }
}

} // namespace cordon::data
