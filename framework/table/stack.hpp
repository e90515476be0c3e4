// Putting tables below one another.
#pragma once

#include <cordon/sdk/table.hpp>

namespace cordon {

/// Appends the rows of `more`, matching columns by name. A column that `table` lacks goes after its
/// left neighbour, and cells that either lacks are empty. Columns of unlike types become text.
void stack(Table& table, const Table& more);

} // namespace cordon
