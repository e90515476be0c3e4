// Rows gathered into the cells of a heat map.
#pragma once

#include "report/plot/plot.hpp"

namespace cordon::report {

/// Sets the panel's axes and cells from these rows of the layer. Text, or a few numbers, make a
/// labelled grid; more are binned. Returns whether any cell is the mean of several rows.
bool fill_heatmap(chart::Panel& panel, const Plot& plot, const Layer& layer, const Rows& rows);

} // namespace cordon::report
