// From the cells of a source to its series: corrections, gaps, negative days and derived series.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <functional>
#include <vector>

namespace cordon::data {

void clean(SourceData& source, const SourceSpec& spec, Notes& notes);

/// Fills the missing values of the days that pass `applies`.
void fill_gaps(std::vector<double>& values, Fill rule,
               const std::function<bool(std::size_t)>& applies);

/// Missing beside a gap, since a difference across one is not a day's count.
std::vector<double> daily_from_total(const std::vector<double>& totals);
/// Missing on the days with no count. Later totals leave those days out.
std::vector<double> total_from_daily(const std::vector<double>& counts);

} // namespace cordon::data
