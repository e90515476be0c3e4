// Weekly counts, which must never be taken as daily.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

namespace cordon::data {

/// The days between a place's rows if they come every week, fortnight or month; or else 0.
std::size_t cadence(const PlaceData& place);

/// Where a source has a row a week, applies its `weekly` rule, and refuses it if it has none.
void settle_weekly_rows(SourceData& source, const SourceSpec& spec, Notes& notes);

/// Finds stretches of daily counts in which every seventh day holds the whole week's, and shares
/// those among their days. Returns the number of weeks.
std::size_t spread_weekly_totals(std::vector<double>& counts);

} // namespace cordon::data
