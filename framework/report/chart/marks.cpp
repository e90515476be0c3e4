#include "report/chart/marks.hpp"

#include "report/chart/thin.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

namespace cordon::chart {
namespace {

constexpr double line_tolerance = 0.12; ///< Pixels by which a simplified line may stray.

bool is_placed(Point point) { return !std::isnan(point.x + point.y); }

/// Calls `use` with the bounds of each unbroken run of the indices that pass `test`.
template <class Test, class Use>
void for_each_run(std::size_t size, Test test, Use use) {
    for (std::size_t first = 0; first < size; ++first) {
        std::size_t end = first;
        while (end < size && test(end)) {
            ++end;
        }
        if (end > first) {
            use(first, end);
        }
        first = end;
    }
}

std::vector<Point> placed(const std::vector<double>& x, const std::vector<double>& y,
                          const Frame& frame) {
    std::vector<Point> points;
    points.reserve(y.size());
    for (std::size_t index = 0; index < y.size(); ++index) {
        points.push_back(frame.at(x[index], y[index]));
    }
    return points;
}

void draw_band(Canvas& canvas, const Series& series, const Frame& frame) {
    const std::vector<Point> low = placed(series.x, series.low, frame);
    const std::vector<Point> high = placed(series.x, series.high, frame);
    std::string path;
    for_each_run(
        low.size(), [&](std::size_t at) { return is_placed(low[at]) && is_placed(high[at]); },
        [&](std::size_t first, std::size_t end) {
            std::vector<Point> outline = simplify({&high[first], end - first}, line_tolerance);
            const std::vector<Point> back = simplify({&low[first], end - first}, line_tolerance);
            outline.insert(outline.end(), back.rbegin(), back.rend());
            path += polyline(outline) + 'z';
        });
    canvas.fill(path, series.colour, 0.2);
}

void draw_line(Canvas& canvas, const Series& series, const Frame& frame, Pen pen, Labels& labels) {
    const std::vector<Point> points = placed(series.x, series.y, frame);
    std::string path;
    std::vector<Point> lone;
    for_each_run(
        points.size(), [&](std::size_t at) { return is_placed(points[at]); },
        [&](std::size_t first, std::size_t end) {
            const std::vector<Point> corners =
                simplify({&points[first], end - first}, line_tolerance);
            labels.avoid_line(corners);
            if (corners.size() == 1) {
                lone.push_back(corners.front());
            } else {
                path += polyline(corners);
            }
        });
    pen.opacity = series.is_faint ? 0.55 : (series.mark == Mark::path ? 0.8 : 1);
    canvas.stroke(path, {pen.colour, series.is_faint ? 0.7 : pen.width, pen.stroke, pen.opacity});
    if (series.has_dots) {
        lone.clear();
        std::ranges::copy_if(points, std::back_inserter(lone), is_placed);
    }
    canvas.discs(lone, 2 * pen.width + 1, series.colour);
}

void draw_markers(Canvas& canvas, std::span<const Point> points, const Series& series,
                  Labels& labels) {
    const double diameter = points.size() > 40 ? 4.5 : 7;
    canvas.discs(points, diameter + 2, "#fff");
    canvas.discs(points, diameter, series.colour);
    for (const Point& point : points) {
        labels.avoid_point(point);
    }
}

void draw_path_end(Canvas& canvas, const Series& series, const Frame& frame, Labels& labels) {
    for (std::size_t index = series.x.size(); index-- > 0;) {
        const Point end = frame.at(series.x[index], series.y[index]);
        if (frame.box.contains(end)) {
            draw_markers(canvas, {&end, 1}, series, labels);
            labels.name_point(end, series.label);
            return;
        }
    }
}

/// The part of a category's row that one series has to itself, in pixels from the row's middle.
struct Lane {
    double offset = 0;
    double height = 0;
};

void draw_points(Canvas& canvas, const Series& series, const Frame& frame, Lane lane,
                 Labels& labels) {
    const bool in_rows = frame.y.kind == AxisKind::category;
    std::vector<Point> points;
    std::string whiskers;
    for (std::size_t index = 0; index < series.x.size(); ++index) {
        const Point point{frame.x_at(series.x[index]), frame.y_at(series.y[index]) + lane.offset};
        if (series.mark == Mark::bars && is_placed(point)) {
            const double base = std::fmax(frame.x_at(0), frame.box.left);
            canvas.rectangle({base, point.y - lane.height / 2, point.x - base, lane.height - 1},
                             series.colour, 0.85);
        } else if (series.mark == Mark::bars && lane.offset == 0 && std::isnan(series.x[index]) &&
                   !std::isnan(point.y)) {
            // No bar at all would read as zero.
            canvas.text({frame.box.left + 3, point.y}, "no value", {{10}, colour::muted});
        } else if (frame.box.contains(point)) {
            points.push_back(point);
        }
        if (!series.low.empty()) {
            const auto end = [&](double value) {
                return in_rows ? Point{frame.x_at(value), point.y}
                               : Point{point.x, frame.y_at(value)};
            };
            const std::array ends{end(series.low[index]), end(series.high[index])};
            whiskers += is_placed(ends[0]) && is_placed(ends[1]) ? polyline(ends) : "";
        }
        if (series.mark == Mark::points && !series.names.empty()) {
            labels.name_point(point, series.names[index]);
        }
    }
    canvas.stroke(whiskers, {series.mark == Mark::bars ? colour::ink : series.colour, 1.3});
    if (series.mark == Mark::dots) {
        canvas.discs(points,
                     frame.box.width < 260 ? 2.4
                     : points.size() > 60  ? 3.6
                                           : 5,
                     series.colour, 0.75);
    } else {
        draw_markers(canvas, points, series, labels);
    }
}

} // namespace

double span_opacity(double strength) { return 0.05 + 0.22 * std::clamp(strength, 0.0, 1.0); }

void draw_spans(Canvas& canvas, const Panel& panel, const Frame& frame) {
    const Box& box = frame.box;
    const auto fill = [&](const Span& span, double top, double height, std::string_view tint,
                          double opacity) {
        const double from = std::max(frame.x_at(span.from), box.left);
        const double to = std::min(frame.x_at(span.to), box.right());
        if (to > from) {
            canvas.rectangle({from, top, to - from, height}, tint, opacity);
        }
    };
    for (const Span& span : panel.spans) {
        fill(span, box.top, box.height, colour::shading, span_opacity(span.strength));
    }
    constexpr double pitch = 3; // So that `most_strips` fit under the panel's title.
    double top = box.top;
    for (const Strip& strip : panel.strips) {
        top -= pitch;
        for (const Span& span : strip.spans) {
            fill(span, top, pitch - 0.5, strip.colour, 1);
        }
    }
}

void draw_rules(Canvas& canvas, const Panel& panel, const Frame& frame, Labels& labels) {
    const Box& box = frame.box;
    for (const Rule& rule : panel.rules) {
        const double at = rule.vertical ? frame.x_at(rule.at) : frame.y_at(rule.at);
        const std::array ends{rule.vertical ? Point{at, box.bottom()} : Point{box.left, at},
                              rule.vertical ? Point{at, box.top} : Point{box.right(), at}};
        if (box.contains(ends[0])) {
            canvas.line(ends[0], ends[1], {colour::soft_ink, 1, Stroke::dashed});
            labels.avoid_line(ends);
            labels.name_line(ends[0], ends[1], rule.label);
        }
    }
}

void draw_series(Canvas& canvas, const Panel& panel, const Frame& frame, Labels& labels) {
    for (const Series& series : panel.series) {
        if (series.mark == Mark::line && !series.low.empty()) {
            draw_band(canvas, series, frame);
        }
    }
    const bool crowded =
        std::ranges::count(panel.series, false, &Series::is_faint) > 8 || frame.box.width < 260;
    const auto count = static_cast<double>(panel.series.size());
    Lane lane;
    if (frame.y.kind == AxisKind::category) {
        lane.height = 0.72 * (frame.y_at(1) - frame.y_at(0)) / count;
        lane.offset = -lane.height * (count - 1) / 2;
    }
    for (const Series& series : panel.series) {
        if (series.mark == Mark::line || series.mark == Mark::path) {
            const bool light = crowded || series.stroke != Stroke::solid;
            // A line that would hide another lets it show through.
            const bool hides = std::any_of(panel.series.data(), &series, [&](const Series& other) {
                return other.colour != series.colour && other.y == series.y && other.x == series.x;
            });
            draw_line(canvas, series, frame,
                      {series.colour, light ? 1.4 : 2, hides ? Stroke::sparse : series.stroke},
                      labels);
        } else {
            draw_points(canvas, series, frame, lane, labels);
        }
        lane.offset += lane.height;
    }
    for (const Series& series : panel.series) {
        if (series.mark == Mark::path) {
            draw_path_end(canvas, series, frame, labels);
        }
    }
}

} // namespace cordon::chart
