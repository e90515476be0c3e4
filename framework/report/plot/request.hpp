// The figures that a scenario asks for under `plots`.
#pragma once

#include "report/chart/figure.hpp"
#include "scenario/plots.hpp"

#include <cordon/sdk/table.hpp>

#include <span>

namespace cordon::report {

/// Refuses a column that a table lacks; a table with no columns may turn out to have any. Refuses
/// any other table too, if these are `all_tables`.
void check_plot_columns(const PlotRequest& plot, std::span<const Table> tables, bool all_tables);

/// Draws one entry of `plots`. Throws InputError if it names a table or column that is not there.
/// Lines over time are drawn from the table of the same name in `detailed`, if there is one.
chart::Figure requested_figure(const PlotRequest& request, std::span<const Table> tables,
                               std::span<const Table> detailed = {});

} // namespace cordon::report
