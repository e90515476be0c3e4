// Tick labels and grid lines around a plotting area.
#pragma once

#include "report/chart/canvas.hpp"
#include "report/chart/scale.hpp"
#include "report/chart/ticks.hpp"

#include <vector>

namespace cordon::chart {

constexpr Font tick_font{11};

/// The title, which says so if the scale is a log one.
std::string full_title(const Axis& axis);

/// As many ticks as can be labelled, side by side, along `length` pixels.
std::vector<Tick> level_ticks(const Scale& scale, double length);

/// The room to the left of the area that its labels need, within `most`.
double y_axis_width(const Axis& axis, const Scale& scale, double height, double most);
/// `edge` is where the room for labels starts.
void draw_y_axis(Canvas& canvas, const Panel& panel, const Frame& frame, double edge);
/// Labels stay between `left` and `right`. Returns the height that they take.
double draw_x_axis(Canvas& canvas, const Panel& panel, const Frame& frame, double left,
                   double right);

} // namespace cordon::chart
