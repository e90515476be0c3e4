// Sobol' indices: the shares of an outcome's variance that each uncertain input accounts for.
#pragma once

#include "search/points.hpp"

#include <cstdint>

namespace cordon::search {

/// An estimate with its 95% interval. NaN if the outcome does not vary, or is not finite.
struct Index {
    double value;
    double lower;
    double upper;
};

struct Sensitivity {
    Index first; ///< The share that knowing this input would remove.
    Index total; ///< The share that would remain if all the others were known.
};

/// Points of the unit cube in `inputs + 2` blocks of `samples`: two independent blocks A and B,
/// and then for each input A with that input taken from B.
Points sensitivity_design(std::size_t inputs, std::size_t samples, std::uint64_t seed);

/// The indices of each input, from the outcomes at the points of the design.
std::vector<Sensitivity> sensitivity_indices(std::span<const double> outcomes, std::size_t inputs);

} // namespace cordon::search
