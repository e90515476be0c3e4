// What the colours of a figure mean.
#pragma once

#include "report/chart/canvas.hpp"
#include "report/chart/scale.hpp"

namespace cordon::chart {

/// Draws an entry for each label among the series, in rows across `area`, then the colour scale
/// of any cells. Returns the height taken.
double draw_key(Canvas& canvas, const Figure& figure, const Scale& shade, const Box& area);

} // namespace cordon::chart
