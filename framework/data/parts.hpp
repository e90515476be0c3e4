// Countries and their parts in one file.
#pragma once

#include "data/place_index.hpp"
#include "data/source_data.hpp"

namespace cordon::data {

/// Sums parts where the layout asks for it, marks the main places and drops those with no rows. A
/// whole and its parts are never both main, so nobody is counted twice. `source` comes with a place
/// for each entry of `met`.
void settle_parts(SourceData& source, const PlaceIndex& met, const Layout& layout);

} // namespace cordon::data
