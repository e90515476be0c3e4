// Cells that a scenario replaces.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <string>
#include <vector>

namespace cordon::data {

/// The regions that the corrections name. They are read even if no other use is made of them, so
/// that a mistyped one is always caught.
std::vector<Region> corrected_regions(const SourceSpec& spec);

class Corrections {
public:
    /// Refuses a correction for a region, day or series that the source does not have.
    Corrections(const SourceSpec& spec, const SourceData& source, Notes& notes);

    void apply(const PlaceData& place, Series& series) const;

private:
    struct Cell {
        const PlaceData* place;
        std::string series;
        std::size_t offset;
        double value;
    };

    void add(const Node& correction, const PlaceData& place);

    const SourceData& source_;
    Notes& notes_;
    std::vector<Cell> cells_;
};

} // namespace cordon::data
