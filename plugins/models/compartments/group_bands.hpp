// Which of a table's age bands make up each of a model's groups.
#pragma once

#include "common/labelled_table.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

/// For each group, the places of its bands among `labels`, youngest first. Both lists must name
/// ages. Refuses `table` for a gap, an overlap, or a band that lies only partly in a group.
std::vector<std::vector<std::size_t>> bands_of_groups(const LabelledTable& table,
                                                      std::span<const std::string> labels,
                                                      std::span<const std::string> groups);

} // namespace cordon::compartments
