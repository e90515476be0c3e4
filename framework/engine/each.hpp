// The settings of a policy that runs once for each label of a dimension.
#pragma once

#include "engine/groups.hpp"
#include "plugin/services.hpp"

#include <vector>

namespace cordon {

/// A block for each label of `dimension`; or just one, if they all share their settings. A setting
/// is given by label as {north: 1, south: 2}, which may stand under the dimension's name, and may
/// have a `default`, or a `file` with a row a label. Throws InputError.
std::vector<Block> blocks_by_label(const Block& block, const Dimensions& dimensions,
                                   std::size_t dimension, const Environment& environment);

} // namespace cordon
