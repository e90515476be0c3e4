#include "report/chart/thin.hpp"

#include "report/chart/scale.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cordon::chart {
namespace {

template <class Value>
void keep_marked(std::vector<Value>& values, const std::vector<bool>& kept) {
    std::vector<Value> left;
    for (std::size_t index = 0; index < values.size(); ++index) {
        if (kept[index]) {
            left.push_back(std::move(values[index]));
        }
    }
    values = std::move(left);
}

/// In each stretch of the line: its lowest point, its highest, and one of any gap.
std::vector<bool> extremes(const Series& series, std::size_t most) {
    const std::vector<double>& y = series.y;
    std::vector<bool> kept(y.size());
    const std::size_t stretch = 2 * y.size() / most + 1;
    for (std::size_t first = 0; first < y.size(); first += stretch) {
        std::size_t lowest = first;
        std::size_t highest = first;
        std::size_t gap = first;
        for (std::size_t index = first; index < std::min(first + stretch, y.size()); ++index) {
            lowest = y[index] < y[lowest] || std::isnan(y[lowest]) ? index : lowest;
            highest = y[index] > y[highest] || std::isnan(y[highest]) ? index : highest;
            gap = std::isnan(y[index]) ? index : gap;
        }
        kept[lowest] = kept[highest] = true;
        kept[gap] = kept[gap] || std::isnan(y[gap]);
    }
    kept.front() = kept.back() = true;
    return kept;
}

/// One point in each cell of the finest grid that leaves few enough.
std::vector<bool> spread(const Series& series, const Frame& frame, std::size_t most) {
    std::vector<bool> kept;
    for (std::size_t side = 400;; side = side * 3 / 4) {
        const auto cell = [&](double fraction) {
            return static_cast<std::size_t>(std::clamp(fraction, 0.0, 0.999999) *
                                            static_cast<double>(side));
        };
        std::vector<bool> taken(side * side);
        kept.assign(series.x.size(), false);
        std::size_t count = 0;
        for (std::size_t index = 0; index < kept.size() && count <= most; ++index) {
            const double x = frame.x.fraction(series.x[index]);
            const double y = frame.y.fraction(series.y[index]);
            if (!std::isnan(x + y) && !taken[cell(y) * side + cell(x)]) {
                taken[cell(y) * side + cell(x)] = kept[index] = true;
                ++count;
            }
        }
        if (count <= most) {
            return kept;
        }
    }
}

std::vector<double> every(const std::vector<double>& edges, std::size_t stride) {
    std::vector<double> fewer;
    for (std::size_t index = 0; index + 1 < edges.size(); index += stride) {
        fewer.push_back(edges[index]);
    }
    fewer.push_back(edges.back());
    return fewer;
}

/// The means of blocks of `across` by `down` cells.
Cells merged(const Cells& cells, std::size_t across, std::size_t down) {
    Cells coarse{every(cells.x_edges, across), every(cells.y_edges, down)};
    coarse.values.resize(coarse.columns() * coarse.rows());
    std::vector<double> counts(coarse.values.size());
    for (std::size_t index = 0; index < cells.values.size(); ++index) {
        if (!std::isnan(cells.values[index])) {
            const std::size_t block = index / cells.columns() / down * coarse.columns() +
                                      index % cells.columns() / across;
            coarse.values[block] += cells.values[index];
            ++counts[block];
        }
    }
    for (std::size_t block = 0; block < counts.size(); ++block) {
        coarse.values[block] = counts[block] > 0 ? coarse.values[block] / counts[block] : missing;
    }
    return coarse;
}

void thin_panel(Panel& panel, double share) {
    constexpr std::size_t fewest = 16;
    const auto allowance = [&](std::size_t size) {
        return std::max(fewest, static_cast<std::size_t>(share * static_cast<double>(size)));
    };
    const Frame frame{{}, x_scale({&panel, 1}), y_scale({&panel, 1})};
    for (Series& series : panel.series) {
        const std::size_t most = allowance(series.x.size());
        if (series.x.size() <= most || panel.y.kind == AxisKind::category) {
            continue;
        }
        const bool joined = series.mark == Mark::line || series.mark == Mark::path;
        const std::vector<bool> kept =
            joined ? extremes(series, most) : spread(series, frame, most);
        for (std::vector<double>* values : {&series.x, &series.y, &series.low, &series.high}) {
            keep_marked(*values, kept);
        }
        keep_marked(series.names, kept);
    }
    if (panel.cells.values.size() > fewest && panel.cells.texts.empty()) {
        const auto stride = static_cast<std::size_t>(std::ceil(1 / std::sqrt(share)));
        panel.cells = merged(panel.cells, panel.x.kind == AxisKind::category ? 1 : stride,
                             panel.y.kind == AxisKind::category ? 1 : stride);
    }
}

double squared_distance(Point point, Point from, Point to) {
    const Point along{to.x - from.x, to.y - from.y};
    const Point away{point.x - from.x, point.y - from.y};
    const double length = along.x * along.x + along.y * along.y;
    const double part =
        length > 0 ? std::clamp((away.x * along.x + away.y * along.y) / length, 0.0, 1.0) : 0;
    const Point off{away.x - part * along.x, away.y - part * along.y};
    return off.x * off.x + off.y * off.y;
}

} // namespace

std::size_t count_points(const Figure& figure) {
    std::size_t count = 0;
    for (const Panel& panel : figure.panels) {
        count += panel.cells.values.size();
        for (const Series& series : panel.series) {
            count += series.x.size();
        }
    }
    return count;
}

void thin(Figure& figure, std::size_t most) {
    const std::size_t count = count_points(figure);
    if (count > most) {
        for (Panel& panel : figure.panels) {
            thin_panel(panel, static_cast<double>(most) / static_cast<double>(count));
        }
    }
}

std::vector<Point> simplify(std::span<const Point> points, double tolerance) {
    std::vector<Point> corners(points.begin(), points.end());
    if (points.size() < 3) {
        return corners;
    }
    std::vector<bool> kept(points.size());
    // A line of many like waves would lose one wave a pass, in quadratic time. Stretches of this
    // length bound that, and cost one corner each.
    constexpr std::size_t longest = 2048;
    std::vector<std::pair<std::size_t, std::size_t>> open;
    for (std::size_t first = 0; first + 1 < points.size(); first += longest) {
        open.emplace_back(first, std::min(first + longest, points.size() - 1));
        kept[first] = kept[open.back().second] = true;
    }
    while (!open.empty()) {
        const auto [first, last] = open.back();
        open.pop_back();
        std::size_t farthest = first;
        double most = tolerance * tolerance;
        for (std::size_t index = first + 1; index < last; ++index) {
            const double distance = squared_distance(points[index], points[first], points[last]);
            if (distance > most) {
                most = distance;
                farthest = index;
            }
        }
        if (farthest != first) {
            kept[farthest] = true;
            open.emplace_back(first, farthest);
            open.emplace_back(farthest, last);
        }
    }
    keep_marked(corners, kept);
    return corners;
}

} // namespace cordon::chart
