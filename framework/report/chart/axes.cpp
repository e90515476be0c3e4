#include "report/chart/axes.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::chart {
namespace {

constexpr double axis_gap = 7;

std::vector<Tick> ticks_of(const Scale& scale, int count) {
    if (!scale.days.empty()) {
        return ticks_among(scale.days, count);
    }
    const double factor = scale.percent ? 100 : 1;
    std::vector<Tick> ticks =
        make_ticks(scale.kind, factor * scale.low, factor * scale.high, count);
    for (Tick& tick : ticks) {
        tick.value /= factor;
        tick.label += scale.percent ? "%" : "";
    }
    return ticks;
}

std::vector<Tick> upright_ticks(const Scale& scale, double height) {
    const auto crowded = [&](const Tick& one, const Tick& next) {
        return (scale.fraction(next.value) - scale.fraction(one.value)) * height <
               tick_font.line_height();
    };
    std::vector<Tick> ticks;
    const int usual = std::max(3, static_cast<int>(height / 38));
    for (int count = usual; count < usual + 6 && ticks.size() < 3; ++count) {
        std::vector<Tick> more = ticks_of(scale, count);
        if (std::ranges::adjacent_find(more, crowded) == more.end()) {
            ticks = std::move(more);
        }
    }
    for (Tick& tick : ticks) {
        tick.label += tick.below.empty() ? "" : ' ' + tick.below;
    }
    return ticks;
}

double label_width(const Tick& tick) {
    return std::max(text_width(tick.label, tick_font), text_width(tick.below, tick_font));
}

double widest(const std::vector<std::string>& names) {
    double width = 0;
    for (const std::string& name : names) {
        width = std::max(width, text_width(name, tick_font));
    }
    return width;
}

void draw_rows(Canvas& canvas, const Panel& panel, const Frame& frame, double edge) {
    const double pitch = frame.y_at(1) - frame.y_at(0);
    const auto stride = static_cast<std::size_t>(std::ceil(tick_font.line_height() / pitch));
    for (std::size_t row = 0; row < panel.y.categories.size(); row += stride) {
        const double y = frame.y_at(static_cast<double>(row));
        const std::vector<std::string> lines =
            wrap(panel.y.categories[row], tick_font, frame.box.left - axis_gap - edge,
                 pitch >= 2 * tick_font.line_height() ? 2 : 1);
        const double height = static_cast<double>(lines.size()) * tick_font.line_height();
        canvas.paragraph({frame.box.left - axis_gap, y - height / 2}, lines,
                         {tick_font, colour::ink, Align::right});
        if (!panel.series.empty() && panel.series.front().mark != Mark::bars) {
            canvas.line({frame.box.left, y}, {frame.box.right(), y}, {colour::grid});
        }
    }
}

double draw_columns(Canvas& canvas, const Axis& axis, const Frame& frame) {
    const double pitch = frame.x_at(1) - frame.x_at(0);
    const double needed = std::min(widest(axis.categories) + 3, 36.0);
    const auto stride = static_cast<std::size_t>(std::ceil(needed / pitch));
    const double room = pitch * static_cast<double>(stride) - 3;
    double height = 0;
    for (std::size_t column = stride / 2; column + stride / 2 < axis.categories.size();
         column += stride) {
        const Point at{frame.x_at(static_cast<double>(column)), frame.box.bottom() + 4};
        height =
            std::max(height, canvas.paragraph(at, wrap(axis.categories[column], tick_font, room, 3),
                                              {tick_font, colour::ink, Align::centre}));
    }
    return height + 4;
}

} // namespace

std::string full_title(const Axis& axis) {
    return axis.kind != AxisKind::log ? axis.title
           : axis.title.empty()       ? "Log scale"
                                      : axis.title + ", log scale";
}

std::vector<Tick> level_ticks(const Scale& scale, double length) {
    const auto crowded = [&](const Tick& one, const Tick& next) {
        return (scale.fraction(next.value) - scale.fraction(one.value)) * length <
               (label_width(one) + label_width(next)) / 2 + 10;
    };
    std::vector<Tick> ticks;
    std::vector<Tick> ends;
    for (int count = std::clamp(static_cast<int>(length / 45), 5, 11); count > 0; --count) {
        ticks = ticks_of(scale, count);
        if (std::ranges::adjacent_find(ticks, crowded) == ticks.end()) {
            break;
        }
        Tick last = ticks.back();
        for (const Tick& passed : std::span(ticks).subspan(1)) {
            last.below = passed.below.empty() ? last.below : passed.below;
        }
        ends = crowded(ticks.front(), last) ? ends : std::vector{ticks.front(), last};
        ticks.resize(1);
    }
    // One tick gives no scale, so a narrow axis takes the outer two of a set that was too close.
    return ticks.size() < 2 && !ends.empty() ? ends : ticks;
}

double y_axis_width(const Axis& axis, const Scale& scale, double height, double most) {
    if (axis.kind == AxisKind::category) {
        return std::min(widest(axis.categories) + axis_gap + 1, most);
    }
    double width = 0;
    for (const Tick& tick : upright_ticks(scale, height)) {
        width = std::max(width, text_width(tick.label, tick_font));
    }
    return width + axis_gap + 1;
}

void draw_y_axis(Canvas& canvas, const Panel& panel, const Frame& frame, double edge) {
    if (panel.y.kind == AxisKind::category) {
        draw_rows(canvas, panel, frame, edge);
        return;
    }
    const Box& box = frame.box;
    for (const Tick& tick : upright_ticks(frame.y, box.height)) {
        const double y = frame.y_at(tick.value);
        if (panel.cells.empty()) {
            canvas.line({box.left, y}, {box.right(), y},
                        {tick.value == 0 ? colour::faint : colour::grid});
        } else {
            canvas.line({box.left - 4, y}, {box.left, y}, {colour::soft_ink});
        }
        canvas.text({box.left - axis_gap, y}, tick.label,
                    {tick_font, colour::soft_ink, Align::right});
    }
}

double draw_x_axis(Canvas& canvas, const Panel& panel, const Frame& frame, double left,
                   double right) {
    if (panel.x.kind == AxisKind::category) {
        return draw_columns(canvas, panel.x, frame);
    }
    const Box& box = frame.box;
    const bool gridded = panel.cells.empty() && std::ranges::any_of(panel.series, [](auto& series) {
                             return series.mark != Mark::line && series.mark != Mark::dots;
                         });
    double height = 0;
    for (const Tick& tick : level_ticks(frame.x, box.width)) {
        const double x = frame.x_at(tick.value);
        if (gridded) {
            canvas.line({x, box.top}, {x, box.bottom()}, {colour::grid});
        }
        canvas.line({x, box.bottom()}, {x, box.bottom() + 4}, {colour::soft_ink});
        // A label may move a little to stay in its panel, but not so far as to meet the next.
        const double half = label_width(tick) / 2;
        const double centre = std::max(left + half, std::min(x, right - half));
        if (std::abs(centre - x) < 9) {
            std::vector<std::string> lines{tick.label, tick.below};
            lines.resize(tick.below.empty() ? 1 : 2);
            height =
                std::max(height, canvas.paragraph({centre, box.bottom() + axis_gap}, lines,
                                                  {tick_font, colour::soft_ink, Align::centre}));
        }
    }
    canvas.line({box.left, box.bottom()}, {box.right(), box.bottom()}, {colour::soft_ink});
    return height + axis_gap;
}

} // namespace cordon::chart
