// Which of a source's series are counts, running totals and readings.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <string_view>

namespace cordon::data {

/// Whether the source's list under `key`, which is "readings" or "cumulative", names this series,
/// by its name or by its header in the file.
bool is_listed(const SourceSpec& spec, std::string_view key, std::string_view series);

/// Whether a series is a running total by its standard name or by that list, and so by no guess.
bool is_stated_total(const SourceSpec& spec, std::string_view series);
/// As `positivity_rate` or `cases_per_100k`, which unlike beds in use have no sum over regions.
bool is_named_as_ratio(std::string_view series);

/// By those lists and the standard names, and failing those by hints in the names and values.
void settle_kinds(SourceData& source, const SourceSpec& spec);

/// Names the columns whose counts are about to be shared among days, and those that are spared on
/// a guess. `days` ends the sentence "shared evenly among".
void note_sharing(const SourceData& source, const PlaceData& place, std::string_view days,
                  Notes& notes);

} // namespace cordon::data
