// The separate modes of a sample.
#pragma once

#include "search/bayes/target.hpp"

namespace cordon::search {

struct Modes {
    /// The draws of each mode, the largest first.
    std::vector<std::vector<std::size_t>> members;
    /// The coordinates along which they lie apart.
    std::vector<std::size_t> apart_in;
};

/// Cuts the sample wherever the density of one coordinate has a deep valley with at least 2% of
/// the draws on each side. Modes that overlap in every single coordinate count as one.
Modes modes_of(std::span<const Particle> draws);

} // namespace cordon::search
