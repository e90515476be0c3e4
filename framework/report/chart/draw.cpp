#include "report/chart/draw.hpp"

#include "report/chart/axes.hpp"
#include "report/chart/key.hpp"
#include "report/chart/marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon::chart {
namespace {

constexpr Type panel_title{{12.5, true}};
constexpr Type y_title{{12}, colour::soft_ink};
constexpr Type x_title{{12}, colour::soft_ink, Align::centre};
constexpr double gutter = 18;

std::size_t columns_for(const Figure& figure, double width) {
    const std::size_t count = figure.panels.size();
    const Panel& first = figure.panels.front();
    const bool has_rows = first.y.kind == AxisKind::category;
    const double names = has_rows ? y_axis_width(first.y, {}, 0, 170) : 0;
    const auto cells = static_cast<double>(first.x.categories.size());
    const double least = has_rows ? names + std::max(170.0, 42 * cells) : count > 6 ? 150 : 215;
    const auto room = static_cast<std::size_t>((width + gutter) / (least + gutter));
    const std::size_t wanted = figure.columns > 0 ? figure.columns
                               : count == 4       ? 2
                               : count <= 9       ? 3
                                                  : 4;
    return std::max<std::size_t>(1, std::min({count, room, wanted}));
}

double area_height(const Figure& figure, const Panel& panel, double width) {
    if (panel.y.kind == AxisKind::category) {
        const bool wraps = y_axis_width(panel.y, {}, 0, width) > 0.42 * width;
        const double lanes = static_cast<double>(std::min<std::size_t>(panel.series.size(), 8));
        const std::size_t rows = std::max<std::size_t>(1, panel.y.categories.size());
        const double least = !panel.cells.texts.empty() && rows <= 12 ? 34 : wraps ? 29 : 19;
        return std::min(1400.0, static_cast<double>(rows) * std::max(least, 6 + 11 * lanes));
    }
    // Labels need room, and so does a map.
    const bool roomy = !panel.cells.empty() || std::ranges::any_of(panel.series, [](auto& series) {
        return series.mark == Mark::path ||
               (series.mark == Mark::points && series.names.size() > 6);
    });
    if (roomy) {
        return std::min(figure.panels.size() == 1 ? 1.1 * width : 0.8 * width, 440.0);
    }
    const bool stacked = figure.columns == 1 && figure.panels.size() > 1;
    return std::clamp(0.58 * width, 105.0, stacked ? 190.0 : 320.0);
}

/// Lays a figure out from the top down.
class Layout {
public:
    /// `id` is unique in the page, or empty for a file.
    Layout(Canvas& canvas, const Figure& figure, const Box& area, std::string id)
        : canvas_(canvas), figure_(figure), area_(area), id_(std::move(id)), y_(area.top),
          shade_(shade_scale(figure)), columns_(columns_for(figure, area.width)),
          width_((area.width + gutter) / static_cast<double>(columns_) - gutter),
          one_x_title_(all_titled_alike(&Panel::x)), one_y_title_(all_titled_alike(&Panel::y)) {
        const Scale all_x = figure.share_x ? x_scale(figure.panels) : Scale{};
        const Scale all_y = figure.share_y ? y_scale(figure.panels) : Scale{};
        for (const Panel& panel : figure.panels) {
            const Frame& frame =
                frames_.emplace_back(Frame{{0, 0, 0, area_height(figure, panel, width_)},
                                           figure.share_x ? all_x : x_scale({&panel, 1}),
                                           figure.share_y ? all_y : y_scale({&panel, 1})});
            indent_ =
                std::max(indent_, y_axis_width(panel.y, frame.y, frame.box.height, 0.42 * width_));
        }
        indent_ = std::ceil(indent_);
    }

    /// Returns where the figure ends.
    double draw() {
        const Panel& first = figure_.panels.front();
        y_ += draw_key(canvas_, figure_, shade_, area_);
        if (one_y_title_ && !full_title(first.y).empty()) {
            y_ += write({area_.left, y_}, full_title(first.y), y_title, area_.width) + 6;
        }
        for (std::size_t index = 0; index < frames_.size(); index += columns_) {
            y_ += index > 0 ? 14 : 0;
            draw_row(index, std::min(index + columns_, frames_.size()));
        }
        if (one_x_title_) {
            const double room = area_.width - indent_;
            y_ += 4 + write({area_.right() - room / 2, y_ + 4}, full_title(first.x), x_title, room);
        }
        return y_;
    }

private:
    bool all_titled_alike(Axis Panel::* axis) const {
        return figure_.panels.size() > 1 && std::ranges::all_of(figure_.panels, [&](auto& panel) {
                   return full_title(panel.*axis) == full_title(figure_.panels.front().*axis);
               });
    }

    double write(Point at, const std::string& text, const Type& type, double width) {
        return canvas_.paragraph(at, wrap(text, type.font, width, 3), type);
    }

    double left_of(std::size_t index) const {
        return std::floor(area_.left + static_cast<double>(index % columns_) * (width_ + gutter));
    }

    void draw_row(std::size_t first, std::size_t end) {
        double heading = 0;
        for (std::size_t index = first; index < end; ++index) {
            const Panel& panel = figure_.panels[index];
            double height = write({left_of(index), y_}, panel.title, panel_title, width_);
            if (!one_y_title_) {
                height +=
                    write({left_of(index), y_ + height}, full_title(panel.y), y_title, width_);
            }
            heading = std::max(heading, height);
        }
        const double top = std::ceil(y_ + heading + 9);
        for (std::size_t index = first; index < end; ++index) {
            Box& box = frames_[index].box;
            box = {left_of(index) + indent_, top, std::floor(std::max(20.0, width_ - indent_ - 8)),
                   std::round(box.height)};
            y_ = std::max(y_, draw_panel(index));
        }
    }

    /// Returns where the panel ends.
    double draw_panel(std::size_t index) {
        const Panel& panel = figure_.panels[index];
        const Frame& frame = frames_[index];
        const Box& box = frame.box;
        const double left = left_of(index);
        draw_spans(canvas_, panel, frame);
        draw_y_axis(canvas_, panel, frame, left);
        double bottom = box.bottom() + draw_x_axis(canvas_, panel, frame, left, left + width_);
        if (!one_x_title_ && !full_title(panel.x).empty()) {
            bottom += 4 + write({box.left + box.width / 2, bottom + 4}, full_title(panel.x),
                                x_title, box.width);
        }
        draw_marks(index);
        if (!id_.empty()) {
            canvas_.markup(fmt::format(
                R"(<rect x="{}" y="{}" width="{}" height="{}" fill="none" data-panel="{}" )"
                R"(data-range="{} {} {} {}"/>)",
                box.left, box.top, box.width, box.height, index, frame.x.low, frame.x.high,
                frame.y.low, frame.y.high));
        }
        return bottom;
    }

    void draw_marks(std::size_t index) {
        const Panel& panel = figure_.panels[index];
        const Frame& frame = frames_[index];
        const Box& box = frame.box;
        const auto is_fixed = [](const Axis& axis) {
            return !std::isnan(axis.minimum) || !std::isnan(axis.maximum);
        };
        const bool cut = is_fixed(panel.x) || is_fixed(panel.y);
        if (cut) {
            canvas_.markup(fmt::format(
                R"svg(<clipPath id="area{0}-{1}"><rect x="{2}" y="{3}" width="{4}" height="{5}"/>)svg"
                R"svg(</clipPath><g clip-path="url(#area{0}-{1})">)svg",
                id_, index, box.left - 2, box.top - 2, box.width + 4, box.height + 4));
        }
        Labels labels(box);
        if (!panel.cells.empty()) {
            draw_cells(canvas_, panel.cells, frame, shade_);
        }
        draw_rules(canvas_, panel, frame, labels);
        draw_series(canvas_, panel, frame, labels);
        canvas_.markup(cut ? "</g>" : "");
        if (panel.cells.texts.empty()) {
            labels.draw(canvas_, !panel.cells.empty());
        }
    }

    Canvas& canvas_;
    const Figure& figure_;
    Box area_;
    std::string id_;
    double y_;
    Scale shade_;
    std::size_t columns_;
    double width_; ///< Of a panel with its labels.
    bool one_x_title_;
    bool one_y_title_;
    double indent_ = 0; ///< Alike in all panels, so that their areas line up.
    std::vector<Frame> frames_;
};

std::string svg_element(const Figure& figure, int width, double height, const Canvas& canvas) {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
        R"(role="img" aria-label="{2}" font-family="Helvetica, Arial, Liberation Sans, sans-serif" )"
        R"(stroke-linecap="round" stroke-linejoin="round" text-rendering="geometricPrecision">)"
        R"(<rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)",
        width, std::ceil(height), escape(figure.title), canvas.svg());
}

} // namespace

std::string draw_inline(const Figure& figure, int width) {
    Canvas canvas;
    const std::string id = fmt::format("-{}-{}", escape(figure.name), width);
    const double end = Layout(canvas, figure, {1, 1, width - 2.0}, id).draw();
    return svg_element(figure, width, end + 3, canvas);
}

std::string draw_file(const Figure& figure, int width) {
    constexpr double margin = 12;
    constexpr Type title{{15, true}};
    Canvas canvas;
    canvas.markup("<desc>" + escape(figure.caption) + "</desc>");
    Box area{margin, margin, width - 2 * margin};
    area.top +=
        canvas.paragraph({margin, margin}, wrap(figure.title, title.font, area.width, 3), title) +
        8;
    const double end = Layout(canvas, figure, area, "").draw();
    return R"(<?xml version="1.0" encoding="UTF-8"?>)" +
           ('\n' + svg_element(figure, width, end + margin, canvas)) + '\n';
}

} // namespace cordon::chart
