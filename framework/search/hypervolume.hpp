// The usual measure of a Pareto front's quality.
#pragma once

#include "search/points.hpp"

namespace cordon::search {

/// The volume between the points, whose objectives are minimised, and the worse point `reference`.
/// Each objective beyond two multiplies the time by the number of points.
double hypervolume(std::vector<Point> points, std::span<const double> reference);

} // namespace cordon::search
