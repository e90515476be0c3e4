// The dominant eigenvalue of a next-generation matrix, which is its R0 (Diekmann et al., 1990).
#pragma once

#include <cstddef>
#include <vector>

namespace cordon::compartments {

/// Of a square matrix, row by row, whose entries are finite and not negative.
double spectral_radius(std::vector<double> matrix, std::size_t size);

} // namespace cordon::compartments
