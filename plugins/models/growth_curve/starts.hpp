// Where the fit of a growth curve starts from, read off the data.
#pragma once

#include "common/curves/counts.hpp"
#include "sigmoid.hpp"

#include <cstddef>
#include <vector>

namespace cordon::curves {

/// The days that part the waves which `waves` would find, the one beside the smallest wave last.
std::vector<std::size_t> find_troughs(const Counts& counts);

/// Logistic curves of so many waves, each from another way of cutting the days into stretches.
std::vector<GrowthCurve>
starting_curves(const Counts& counts, const std::vector<std::size_t>& troughs, std::size_t waves);

/// The curve of another shape whose waves peak as high, on the same days.
GrowthCurve reshape(GrowthCurve curve, double delta);

} // namespace cordon::curves
