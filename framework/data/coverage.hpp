// The days that each report covers, by `weekly`, `covers`, the dates themselves or the evidence.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

namespace cordon::data {

/// Gives each series its stretches, and each place the days that they add at its ends. No value
/// changes. Refuses weekly or monthly counts if nothing says which days they cover.
void plan_coverage(SourceData& source, const SourceSpec& spec, Notes& notes);

/// Puts each report on the days of its stretch: an even share of a count, or all of a reading. A
/// total goes to the last of them. A day that has a value of its own, by a correction, keeps it.
void spread_reports(Series& series, double first_day);

/// Finds the days among daily counts that hold a whole week's, and shares those among their days.
void spread_weekly_totals(Series& series, double first_day);

} // namespace cordon::data
