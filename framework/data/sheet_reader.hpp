// Reads the records of one sheet into series for each place, with nothing yet filled or derived.
#pragma once

#include "data/place_index.hpp"
#include "data/source_data.hpp"

#include <functional>

namespace cordon::data {

struct Sheet {
    SourceData source;
    /// The series that were named as running totals, but hold daily counts and are now `new_...`.
    std::vector<std::string> found_daily;
};

/// `reopen` gives the same records anew. It is called only if some rows are duplicates.
Sheet read_sheet(Records& records, const std::function<Records()>& reopen, const ColumnPlan& plan,
                 const SourceSpec& spec, const Scope& scope, Notes& notes);

} // namespace cordon::data
