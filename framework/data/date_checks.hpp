// Signs that a file's dates are not what they were taken for.
#pragma once

#include "core/notes.hpp"
#include "data/source_data.hpp"
#include "data/source_spec.hpp"

#include <optional>
#include <string_view>
#include <vector>

namespace cordon::data {

/// `starting` for a header such as "week_start", and `ending` for one such as "End date".
std::optional<WeeklyRule> weekly_rule_in_header(std::string_view header);

/// Warns if the header of the dates contradicts the source's `weekly` or `covers`.
void check_date_header(const SourceData& source, const SourceSpec& spec, Notes& notes);

/// Warns of a few of `days` that lie far from the rest, as one with a mistyped year does.
void check_stray_dates(std::vector<double> days, const SourceData& source, const SourceSpec& spec,
                       Notes& notes);

} // namespace cordon::data
