// The dominant eigenvalue of a next-generation matrix, which is its R0 (Diekmann et al., 1990).
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace cordon::compartments {

/// Of a square matrix, row by row, whose entries are finite and not negative.
double spectral_radius(std::vector<double> matrix, std::size_t size);

/// The same, in far less time for many groups. Nothing if the method does not settle, as happens
/// with groups that never meet.
std::optional<double> radius_by_power_method(std::span<const double> matrix, std::size_t size);

} // namespace cordon::compartments
