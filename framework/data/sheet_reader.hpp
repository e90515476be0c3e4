// Reads the records of one sheet into series for each place, with nothing yet filled or derived.
#pragma once

#include "data/place_index.hpp"
#include "data/source_data.hpp"

namespace cordon::data {

SourceData read_sheet(Records& records, const ColumnPlan& plan, const SourceSpec& spec,
                      const Scope& scope, Notes& notes);

} // namespace cordon::data
