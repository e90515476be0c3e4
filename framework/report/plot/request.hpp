// The scenario's `plots` key.
#pragma once

#include "document/node.hpp"
#include "report/chart/figure.hpp"

#include <cordon/sdk/table.hpp>

#include <span>
#include <string>

namespace cordon::report {

/// `name` as a figure's file may have it: from 1 to 64 ASCII letters, digits, `_` and `-`.
std::string file_stem(std::string name);

/// Refuses what is wrong in `plots` whatever the tables turn out to hold.
void check_plot_settings(const Node& plots);

/// Refuses a column that a table lacks; a table with no columns may turn out to have any. Refuses
/// any other table too, if these are `all_tables`.
void check_plot_columns(const Node& plots, std::span<const Table> tables, bool all_tables);

/// Draws one entry of `plots`. Throws InputError if it names a table or column that is not there.
chart::Figure requested_figure(const Node& entry, std::span<const Table> tables);

} // namespace cordon::report
