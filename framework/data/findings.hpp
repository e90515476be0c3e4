// What a user should know of the data that a study uses: gaps, negative days and weekly totals.
#pragma once

#include "core/notes.hpp"
#include "data/matching.hpp"
#include "data/source_spec.hpp"

#include <span>
#include <string>

namespace cordon::data {

/// The first `most` items, and how many more there are.
std::string list_some(std::span<const std::string> items, std::size_t most);

/// A few notes in all, however many the regions. `index` is the source's among each region's parts.
void report_findings(const SourceData& source, std::size_t index,
                     std::span<const FoundRegion> regions, const Period& period, Notes& notes);

} // namespace cordon::data
