// All that is drawn inside a panel's plotting area.
#pragma once

#include "report/chart/canvas.hpp"
#include "report/chart/labels.hpp"
#include "report/chart/scale.hpp"

namespace cordon::chart {

void draw_spans(Canvas& canvas, const Panel& panel, const Frame& frame);
void draw_cells(Canvas& canvas, const Cells& cells, const Frame& frame, const Scale& shade);
void draw_rules(Canvas& canvas, const Panel& panel, const Frame& frame, Labels& labels);
void draw_series(Canvas& canvas, const Panel& panel, const Frame& frame, Labels& labels);

double span_opacity(double strength);

} // namespace cordon::chart
