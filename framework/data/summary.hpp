// What was read from a source, for people: `cordon data show`.
#pragma once

#include "data/source_data.hpp"

#include <span>
#include <string>

namespace cordon::data {

/// The layout, regions, dates, series, gaps and negative days of `places`, which are in `source`.
/// Long lists are cut short unless `in_full`.
std::string summarize(const SourceData& source, std::span<const PlaceData* const> places,
                      bool in_full);

} // namespace cordon::data
