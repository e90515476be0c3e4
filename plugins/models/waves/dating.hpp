// The start, peak and end of each wave of a smoothed series.
#pragma once

#include "common/curves/timeline.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::curves {

struct Wave {
    Day start; ///< The first wave's comes from the raw counts, and is left to the caller.
    std::size_t peak;
    std::size_t end;
};

/// Waves around given peaks. Each ends at the trough before the next.
std::vector<Wave> waves_around(const std::vector<double>& smooth,
                               std::span<const std::size_t> peaks, double rise);

/// Gallic's rule: a wave in each stretch up to a split, and one after the last. A stretch that
/// never rises above `rise` times the trough before it holds no wave, and ends the list.
/// The splits ascend. The first wave does not end before `earliest_end`, if that is given.
std::vector<Wave> waves_between(const std::vector<double>& smooth,
                                std::span<const std::size_t> splits, Day earliest_end, double rise);

} // namespace cordon::curves
