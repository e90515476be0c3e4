// Finds the same region in several sources.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::data {

/// For each source, the data of one region, or null. A source that names no places serves them all.
using PlaceBySource = std::vector<const PlaceData*>;

/// Refuses a region that is in no source with days, and a name that fits two places. What had to be
/// assumed about the name goes to `notes`.
PlaceBySource match_region(const Region& region, std::span<const SourceData* const> sources,
                           Notes& notes);

struct FoundRegion {
    std::string label;
    PlaceBySource parts;
};

/// The same for each of a list, in one pass over the places.
std::vector<FoundRegion> match_regions(std::span<const Region> regions,
                                       std::span<const SourceData* const> sources, Notes& notes);

/// Every main place of the sources that have days, under the name that it first has.
std::vector<FoundRegion> all_regions(std::span<const SourceData* const> sources, Notes& notes);

} // namespace cordon::data
