// Fewer points that make the same picture.
#pragma once

#include "report/chart/canvas.hpp"
#include "report/chart/figure.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::chart {

/// The points and cells that a figure holds.
std::size_t count_points(const Figure& figure);

/// Leaves about `most` points and cells. Lines keep their ends, peaks, troughs and gaps, clouds
/// keep their outline, and neighbouring cells are averaged.
void thin(Figure& figure, std::size_t most);

/// The corners of a line that stays within `tolerance` of these points (Ramer-Douglas-Peucker).
std::vector<Point> simplify(std::span<const Point> points, double tolerance);

} // namespace cordon::chart
