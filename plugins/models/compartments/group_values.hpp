// One number for each group, from a table: a population, say, in the bands that it was published
// in.
#pragma once

#include "common/labelled_table.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

/// The values called `name` in `table`, which `setting` names, in the order of `groups`.
///
/// The table has its labels down a column or across the top. Finer age bands add up into the
/// groups, if the values are numbers of people. Rows with one label add up with `duplicates: sum`.
/// `labels` is the column of labels, if that is known.
std::vector<double> read_group_values(const Setup& setup, const Value& setting,
                                      const LabelledTable& table, const std::string& name,
                                      std::span<const std::string> groups, const Column* labels);

/// Whether a column holds dates or years, whose rows count the same people again.
bool holds_times(const Column& column);

} // namespace cordon::compartments
