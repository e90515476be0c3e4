// SVG elements in pixels. Styles are attributes, which every editor and converter understands.
#pragma once

#include "report/chart/colour.hpp"
#include "report/chart/figure.hpp"
#include "report/chart/typeset.hpp"

#include <span>
#include <string>
#include <string_view>

namespace cordon::chart {

struct Point {
    double x;
    double y;
};

struct Box {
    double left = 0;
    double top = 0;
    double width = 0;
    double height = 0;

    double right() const { return left + width; }
    double bottom() const { return top + height; }
    bool contains(Point point, double slack = 0.5) const {
        return point.x >= left - slack && point.x <= right() + slack && point.y >= top - slack &&
               point.y <= bottom() + slack;
    }
    bool overlaps(const Box& other) const {
        return left < other.right() && other.left < right() && top < other.bottom() &&
               other.top < bottom();
    }
};

struct Pen {
    std::string_view colour;
    double width = 1;
    Stroke stroke = Stroke::solid;
    double opacity = 1;
};

enum class Align : std::uint8_t { left, centre, right };

struct Type {
    Font font{};
    std::string_view colour = colour::ink;
    Align align = Align::left;
};

/// Path data through the points, to a tenth of a pixel.
std::string polyline(std::span<const Point> points);

class Canvas {
public:
    void line(Point from, Point to, const Pen& pen);
    void stroke(std::string_view path, const Pen& pen);
    void fill(std::string_view path, std::string_view colour, double opacity = 1);
    void rectangle(const Box& box, std::string_view colour, double opacity = 1);
    void discs(std::span<const Point> centres, double diameter, std::string_view colour,
               double opacity = 1);
    /// One line of text, whose middle is at the height of `at`.
    void text(Point at, std::string_view text, const Type& type);
    /// Lines of text from `at` downwards. Returns their height.
    double paragraph(Point at, std::span<const std::string> lines, const Type& type);
    /// Markup that the caller vouches for.
    void markup(std::string_view markup) { svg_ += markup; }

    const std::string& svg() const { return svg_; }

private:
    std::string svg_;
};

} // namespace cordon::chart
