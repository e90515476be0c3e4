// Countries and their parts in one file.
#pragma once

#include "core/notes.hpp"
#include "data/place_index.hpp"
#include "data/source_data.hpp"

namespace cordon::data {

/// Sums parts where the layout or the source's `total` asks for it, marks the main places and drops
/// those with no rows. `source` comes with a place for each entry of `index`.
void settle_parts(SourceData& source, const PlaceIndex& index, const Layout& layout,
                  const SourceSpec& spec, Notes& notes);

} // namespace cordon::data
