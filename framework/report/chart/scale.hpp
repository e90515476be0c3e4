// The range that an axis covers, and the place of a value along it.
#pragma once

#include "report/chart/canvas.hpp"
#include "report/chart/figure.hpp"

#include <span>

namespace cordon::chart {

/// Whether an axis of this kind has a place for the value.
bool can_show(AxisKind kind, double value);

struct Scale {
    AxisKind kind = AxisKind::linear;
    double low = 0;
    double high = 1;
    bool percent = false;
    std::vector<double> days{}; ///< See Axis.

    /// 0 at `low` and 1 at `high`. NaN for a value that has no place.
    double fraction(double value) const;
};

/// The scales that cover all that these panels draw.
Scale x_scale(std::span<const Panel> panels);
Scale y_scale(std::span<const Panel> panels);
Scale shade_scale(const Figure& figure);

/// A panel's plotting area, in pixels.
struct Frame {
    Box box;
    Scale x;
    Scale y;

    double x_at(double value) const { return box.left + box.width * x.fraction(value); }
    double y_at(double value) const {
        const double part = y.fraction(value);
        return box.top + box.height * (y.kind == AxisKind::category ? part : 1 - part);
    }
    Point at(double x_value, double y_value) const { return {x_at(x_value), y_at(y_value)}; }
};

} // namespace cordon::chart
