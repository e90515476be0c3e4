// One number for each group, from a table: a population, say, in the bands that it was published
// in.
#pragma once

#include "models/compartments/table_source.hpp"

#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

/// What `read_label_values` reads, in the order of `groups`. Finer age bands add up into the
/// groups, if the values are numbers of people.
std::vector<double> read_group_values(const TableSource& source, const std::string& name,
                                      std::span<const std::string> groups, const Column* labels);

} // namespace cordon::compartments
