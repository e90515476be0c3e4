// Puts cells on each place's run of days, in whatever order they come.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <cmath>
#include <string>
#include <vector>

namespace cordon::data {

/// Every row is first announced with `cover`. Then come `allocate`, and each row with its cells.
class Grid {
public:
    /// `source` has its places already, and gets their series.
    Grid(SourceData& source, DuplicateRule duplicates);

    void cover(std::size_t place, double day);
    void allocate(const std::vector<std::string>& series);

    void start_row(std::size_t place, double day, std::size_t line);
    void put(std::size_t series, double value) {
        double& cell = place_->series[series].values[offset_];
        if (std::isnan(cell)) {
            cell = value;
        } else if (!std::isnan(value)) {
            settle(cell, value, series);
        }
    }

    void report(Notes& notes) const;

private:
    struct Extent {
        double first = infinity;
        double last = -infinity;
        std::vector<std::size_t> lines{}; ///< Of the first row for each day.
    };

    void settle(double& cell, double value, std::size_t series);

    SourceData& source_;
    DuplicateRule duplicates_;
    std::vector<Extent> extents_;
    PlaceData* place_ = nullptr;
    std::size_t offset_ = 0;
    std::size_t line_ = 0;
    std::size_t first_line_ = 0;
    std::size_t repeated_rows_ = 0;
    bool row_is_repeated_ = false;
};

} // namespace cordon::data
