// One number for each group, from a table: a population, say, in the bands that it was published
// in.
#pragma once

#include <cordon/sdk/setup.hpp>

#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

/// The values called `name` in the table that `setting` names, in the order of `groups`.
///
/// The table has its labels down a column or across the top. Finer age bands add up into the
/// groups, if the values are numbers of people. Rows with one label add up with `duplicates: sum`.
std::vector<double> read_group_values(const Setup& setup, const Value& setting,
                                      const std::string& name, std::span<const std::string> groups);

} // namespace cordon::compartments
