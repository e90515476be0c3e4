// Sorts the cells of a file, which may come in any order, into a daily series for each place.
#pragma once

#include "data/budget.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace cordon::data {

/// The place and day of a cell, and its line in the file.
struct PlaceDay {
    std::size_t place;
    double day;
    std::size_t line;
};

/// Two different values for one place, day and series.
struct ValueConflict {
    PlaceDay position; ///< Of the second.
    std::string series;
    double first_value;
    double second_value;
};

class DayGrid {
public:
    /// `source` must have its places already. The grid adds their series to it.
    DayGrid(SourceData& source, DuplicateRule duplicates, Budget& budget);

    /// Marks a day as having a row. All must be marked before the first series is added.
    void cover(const PlaceDay& position);
    /// Adds an empty series to every place, and returns its index.
    std::size_t add_series(const std::string& name);

    bool has_series() const { return series_count_ > 0; }

    /// An infinite value, which R writes for a division by zero, is no value.
    void put(const PlaceDay& position, std::size_t series, double value) {
        if (!std::isfinite(value)) {
            return;
        }
        PlaceData& place = source_.places[position.place];
        double& cell =
            place.series[series].values[static_cast<std::size_t>(position.day - place.first_day)];
        if (std::isnan(cell)) {
            cell = value;
        } else {
            put_duplicate(position, series, cell, value);
        }
    }

    /// Whether some cell was given more than one value, alike or not.
    bool has_repeats() const { return has_repeats_; }
    /// The first that the source's `duplicates` does not settle.
    const std::optional<ValueConflict>& conflict() const { return conflict_; }

private:
    void allocate_days();
    void put_duplicate(const PlaceDay& position, std::size_t series, double& cell, double value);

    SourceData& source_;
    DuplicateRule duplicates_;
    std::vector<std::vector<PlaceDay>> place_days_; ///< Of each place, in the order of the file.
    std::size_t series_count_ = 0;
    Budget& budget_;
    Location where_;
    bool has_repeats_ = false;
    std::optional<ValueConflict> conflict_;
};

} // namespace cordon::data
