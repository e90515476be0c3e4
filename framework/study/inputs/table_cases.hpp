// Cases that come from the rows of a table.
#pragma once

#include "scenario/grid.hpp"
#include "study/context.hpp"

#include <vector>

namespace cordon {

/// Reads `cases` that is a source, with `bind: {PATH: COLUMN or FORMULA}` and `name: COLUMNS`.
/// With no `bind`, each column whose header is a path is bound to that path.
std::vector<Case> read_table_cases(Context& context, const Node& cases);

} // namespace cordon
