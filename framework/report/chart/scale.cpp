#include "report/chart/scale.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::chart {
namespace {

struct Extent {
    AxisKind kind;
    double low = missing;
    double high = missing;

    void cover(double value) {
        if (can_show(kind, value)) {
            low = std::fmin(low, value);
            high = std::fmax(high, value);
        }
    }
    void cover(const std::vector<double>& values) {
        for (const double value : values) {
            cover(value);
        }
    }
};

/// With room for marks at the ends, as a share of the range; zero stays an end.
Scale padded(const Extent& extent, double share) {
    const bool log = extent.kind == AxisKind::log;
    if (std::isnan(extent.low)) {
        return {extent.kind, log ? 1.0 : 0.0, log ? 10.0 : 1.0};
    }
    const double size = std::max(std::abs(extent.low), std::abs(extent.high));
    // A range of rounding errors is drawn as the constant that it is.
    const bool flat = extent.high - extent.low <= std::max(1e-7 * size, 1e-290);
    if (log) {
        const double factor =
            flat ? 2 : std::exp(share * (std::log(extent.high) - std::log(extent.low)));
        return {extent.kind, extent.low / factor, extent.high * factor};
    }
    if (flat) {
        const double room = extent.kind == AxisKind::date || size < 1e-280 ? 1 : size / 10;
        return {extent.kind, extent.low == 0 ? 0 : extent.low - room, extent.high + room};
    }
    const double room = share * (extent.high - extent.low);
    return {extent.kind, extent.low == 0 ? 0 : extent.low - room, extent.high + room};
}

Scale as_asked(Scale scale, const Axis& axis) {
    const bool fixed_low = can_show(axis.kind, axis.minimum);
    const bool fixed_high = can_show(axis.kind, axis.maximum);
    scale.low = fixed_low ? axis.minimum : scale.low;
    scale.high = fixed_high ? axis.maximum : scale.high;
    if (scale.high - scale.low <= std::max(1e-12 * std::abs(scale.high), 1e-290)) {
        const double end = fixed_low ? scale.low : scale.high;
        scale = padded({axis.kind, end, end}, 0);
    }
    scale.percent = axis.percent;
    scale.days = axis.days;
    std::erase_if(scale.days, [&](double day) { return day < scale.low || day > scale.high; });
    return scale;
}

Scale scale_of(std::span<const Panel> panels, bool is_x) {
    const Axis& axis = is_x ? panels.front().x : panels.front().y;
    if (axis.kind == AxisKind::category) {
        return {axis.kind, -0.5, std::max(1.0, static_cast<double>(axis.categories.size())) - 0.5};
    }
    Extent extent{axis.kind};
    bool has_cells = false;
    bool only_lines = true;
    for (const Panel& panel : panels) {
        has_cells = has_cells || !panel.cells.empty();
        extent.cover(is_x ? panel.cells.x_edges : panel.cells.y_edges);
        for (const Series& series : panel.series) {
            only_lines = only_lines && series.mark == Mark::line;
            // The days before a line has any value are not worth their room.
            for (std::size_t at = 0; at < series.y.size(); ++at) {
                const bool is_drawn = !std::isnan(series.y[at]) ||
                                      (!series.low.empty() && !std::isnan(series.low[at]));
                extent.cover(!is_x ? series.y[at] : is_drawn ? series.x[at] : missing);
            }
            if (is_x == (panel.y.kind == AxisKind::category)) {
                extent.cover(series.low);
                extent.cover(series.high);
            }
            if (is_x && series.mark == Mark::bars) {
                extent.cover(0);
            }
        }
    }
    if (has_cells) {
        return as_asked(padded(extent, 0), axis);
    }
    const double reach = 5 * std::max(std::abs(extent.low), std::abs(extent.high));
    for (const Panel& panel : panels) {
        for (const Rule& rule : panel.rules) {
            if (rule.vertical == is_x && std::abs(rule.at) <= reach) {
                extent.cover(rule.at);
            }
        }
    }
    const bool near_zero = extent.low < (is_x ? 0.1 : 0.3) * extent.high;
    if (axis.kind == AxisKind::linear && near_zero && extent.low > -1e-9 * extent.high) {
        extent.low = 0;
    }
    const bool timeline = is_x && (only_lines || axis.kind == AxisKind::date);
    return as_asked(padded(extent, timeline ? 0 : 0.05), axis);
}

} // namespace

bool can_show(AxisKind kind, double value) {
    // The limits leave room for padding, and for the difference of any two values.
    return std::abs(value) < 1e270 && (kind != AxisKind::log || value > 1e-270);
}

double Scale::fraction(double value) const {
    if (!can_show(kind, value)) {
        return missing;
    }
    if (kind == AxisKind::log) {
        return (std::log(value) - std::log(low)) / (std::log(high) - std::log(low));
    }
    return std::clamp((value - low) / (high - low), -1e6, 1e6);
}

Scale x_scale(std::span<const Panel> panels) { return scale_of(panels, true); }

Scale y_scale(std::span<const Panel> panels) { return scale_of(panels, false); }

Scale shade_scale(const Figure& figure) {
    Extent extent{figure.shade.kind};
    for (const Panel& panel : figure.panels) {
        extent.cover(panel.cells.values);
    }
    return as_asked(padded(extent, 0), figure.shade);
}

} // namespace cordon::chart
