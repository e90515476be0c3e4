// Puts cells on each place's run of days, in whatever order they come.
#pragma once

#include "data/budget.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace cordon::data {

/// Where a cell of a file belongs.
struct Spot {
    std::size_t place;
    double day;
    std::size_t line;
};

/// Two different values for one place, day and series.
struct Clash {
    Spot spot; ///< Of the second.
    std::string series;
    double first_value;
    double second_value;
};

class Grid {
public:
    /// `source` has its places already, and gets their series.
    Grid(SourceData& source, DuplicateRule duplicates, Budget& budget);

    /// Every spot is covered before the first series is added.
    void cover(const Spot& spot);
    /// Returns its index.
    std::size_t add_series(const std::string& name);

    bool has_series() const { return series_count_ > 0; }

    /// An infinite value, which R writes for a division by zero, is no value.
    void put(const Spot& spot, std::size_t series, double value) {
        if (!std::isfinite(value)) {
            return;
        }
        PlaceData& place = source_.places[spot.place];
        double& cell =
            place.series[series].values[static_cast<std::size_t>(spot.day - place.first_day)];
        if (std::isnan(cell)) {
            cell = value;
        } else {
            settle(spot, series, cell, value);
        }
    }

    /// Whether some cell was given more than one value, alike or not.
    bool has_repeats() const { return has_repeats_; }
    /// The first that the source's `duplicates` does not settle.
    const std::optional<Clash>& clash() const { return clash_; }

private:
    void lay_out();
    void settle(const Spot& spot, std::size_t series, double& cell, double value);

    SourceData& source_;
    DuplicateRule duplicates_;
    std::vector<std::vector<Spot>> spots_; ///< Of each place, in the order of the file.
    std::size_t series_count_ = 0;
    Budget& budget_;
    Location where_;
    bool has_repeats_ = false;
    std::optional<Clash> clash_;
};

} // namespace cordon::data
