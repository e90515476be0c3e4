// Tables written out in a scenario.
#pragma once

#include "document/node.hpp"

#include <cordon/sdk/table.hpp>

namespace cordon {

/// False for a file's name, and for a map that names a `file` or a `scenario`.
bool is_written_table(const Node& setting);

/// From a list of rows, each a map; a list of lists, the first being the header unless it holds
/// numbers; a list of values, which is one column; or a map of columns, each a list.
Table read_written_table(const Node& setting);

} // namespace cordon
