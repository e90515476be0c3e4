// The usual measure of a Pareto front's quality.
#pragma once

#include "search/points.hpp"

namespace cordon::search {

/// The volume between the points, whose objectives are minimised, and the worse point `reference`.
/// Each objective beyond two multiplies the time by the number of points.
inline double hypervolume(std::vector<Point> points, std::span<const double> reference) {
    const std::size_t last = reference.size() - 1;
    std::erase_if(points, [&](const Point& point) { return !(point[last] < reference[last]); });
    std::ranges::sort(points, {}, [&](const Point& point) { return point[last]; });
    if (last == 0) {
        return points.empty() ? 0 : reference[0] - points.front()[0];
    }
    // Slices along the last objective, each of which the points before it span.
    double volume = 0;
    std::vector<Point> below;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (last > 1 || below.empty()) {
            below.push_back(points[i]);
        } else if (points[i][0] < below.front()[0]) {
            below.front() = points[i];
        }
        const double top = i + 1 < points.size() ? points[i + 1][last] : reference[last];
        volume += (top - points[i][last]) * hypervolume(below, reference.first(last));
    }
    return volume;
}

} // namespace cordon::search
