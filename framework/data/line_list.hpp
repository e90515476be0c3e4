// Files with a row a case: the days that they span, and the cases that they list more than once.
#pragma once

#include "data/source_data.hpp"
#include "table/records.hpp"

#include <set>
#include <span>
#include <vector>

namespace cordon::data {

/// The days on which a line list could have a case: every day in its range, or, if its dates are
/// those of weeks or months, every week or month.
std::vector<double> days_of_line_list(const std::set<double>& days, DateSpan span,
                                      const Location& where);

/// Those of `rows` whose ID comes again in a later one of the same place, in order. An ID is in
/// the last column of `text`.
std::vector<std::size_t> superseded_rows(std::span<const std::size_t> rows, const TextTable& text,
                                         std::span<const std::size_t> place_of_row);

/// Warns if a file of a stack repeats the rows of the one before, as a later export of one list
/// does. `lines` and `hashes` are those of each row.
void warn_of_repeated_exports(const Records& records, std::span<const std::size_t> lines,
                              std::span<const std::size_t> hashes, Notes& notes);

} // namespace cordon::data
