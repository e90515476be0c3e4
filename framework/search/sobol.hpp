// Points that fill the unit cube more evenly than random ones.
#pragma once

#include "search/points.hpp"

#include <cstdint>

namespace cordon::search {

/// The first `count` points of Sobol's sequence, scrambled by `seed`. Each is uniform on the open
/// unit cube. A power of two is the most even count. At most 3,667 dimensions.
Points sobol_points(std::size_t dimensions, std::size_t count, std::uint64_t seed);

/// For a search's first look: the same, stretched so that a few points lie on each face of the
/// cube, where optima often do. A scan is held in memory, so a huge one has fewer than `count`.
Points scan_points(std::size_t dimensions, std::size_t count, std::uint64_t seed);

} // namespace cordon::search
