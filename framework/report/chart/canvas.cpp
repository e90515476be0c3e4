#include "report/chart/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon::chart {
namespace {

/// Far-off points are drawn nearer, since renderers overflow.
long tenths(double pixels) { return std::lround(std::clamp(pixels, -1e5, 1e5) * 10); }

std::string from_tenths(long count) { return fmt::format("{}", static_cast<double>(count) / 10); }

std::string px(double pixels) { return from_tenths(tenths(pixels)); }

std::string attribute_unless_one(std::string_view name, double value) {
    return value == 1 ? "" : fmt::format(R"( {}="{:.2g}")", name, value);
}

} // namespace

std::string polyline(std::span<const Point> points) {
    std::string path;
    long x = 0;
    long y = 0;
    for (const Point& point : points) {
        // Steps between rounded places are short to write, and their errors do not add up.
        path += &point == points.data() ? 'M' : &point == points.data() + 1 ? 'l' : ' ';
        path += from_tenths(tenths(point.x) - x) + ' ' + from_tenths(tenths(point.y) - y);
        x = tenths(point.x);
        y = tenths(point.y);
    }
    return path;
}

void Canvas::line(Point from, Point to, const Pen& pen) {
    stroke(fmt::format("M{} {}L{} {}", px(from.x), px(from.y), px(to.x), px(to.y)), pen);
}

void Canvas::stroke(std::string_view path, const Pen& pen) {
    if (path.empty()) {
        return;
    }
    const char* const dashes = pen.stroke == Stroke::dashed   ? R"( stroke-dasharray="5 4")"
                               : pen.stroke == Stroke::dotted ? R"( stroke-dasharray="1 3.5")"
                               : pen.stroke == Stroke::sparse ? R"( stroke-dasharray="10 13")"
                                                              : "";
    svg_ += fmt::format(R"(<path d="{}" fill="none" stroke="{}"{}{}{}/>)", path, pen.colour,
                        attribute_unless_one("stroke-width", pen.width),
                        attribute_unless_one("stroke-opacity", pen.opacity), dashes);
}

void Canvas::fill(std::string_view path, std::string_view colour, double opacity) {
    if (!path.empty()) {
        svg_ += fmt::format(R"(<path d="{}" fill="{}"{}/>)", path, colour,
                            attribute_unless_one("fill-opacity", opacity));
    }
}

void Canvas::rectangle(const Box& box, std::string_view colour, double opacity) {
    fill(fmt::format("M{} {}H{}V{}H{}z", px(box.left), px(box.top), px(box.right()),
                     px(box.bottom()), px(box.left)),
         colour, opacity);
}

void Canvas::discs(std::span<const Point> centres, double diameter, std::string_view colour,
                   double opacity) {
    // A very short stroke with round ends takes a third of the bytes of a circle.
    std::string path;
    for (const Point& centre : centres) {
        path += 'M' + px(centre.x) + ' ' + px(centre.y) + "h.01";
    }
    stroke(path, {colour, diameter, Stroke::solid, opacity});
}

void Canvas::text(Point at, std::string_view text, const Type& type) {
    if (text.empty()) {
        return;
    }
    const char* const anchor = type.align == Align::centre  ? R"( text-anchor="middle")"
                               : type.align == Align::right ? R"( text-anchor="end")"
                                                            : "";
    svg_ += fmt::format(R"(<text x="{}" y="{}" font-size="{}" fill="{}"{}{}>{}</text>)", px(at.x),
                        px(at.y + 0.35 * type.font.size), type.font.size, type.colour, anchor,
                        type.font.bold ? R"( font-weight="bold")" : "", escape(text));
}

double Canvas::paragraph(Point at, std::span<const std::string> lines, const Type& type) {
    double height = 0;
    for (const std::string& line : lines) {
        text({at.x, at.y + height + type.font.line_height() / 2}, line, type);
        height += type.font.line_height();
    }
    return height;
}

} // namespace cordon::chart
