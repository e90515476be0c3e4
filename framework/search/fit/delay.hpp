// A distribution of delays, as a weight for each whole day.
#pragma once

#include "search/law.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::search {

/// Weight d is the chance that an event, at an even chance within its day, is reported d days
/// later. So a delay of 2.25 gives 3/4 to day 2 and 1/4 to day 3, and the mean is kept. There are
/// at most `most` weights, and they stop where a billionth is left. The law is cut at 0. Empty if
/// it is too extreme to compute.
std::vector<double> delay_weights(const Law& law, std::size_t most);

/// The same for a list of delays, none negative, each with its chance.
std::vector<double> delay_weights(std::span<const double> delays, std::span<const double> chances,
                                  std::size_t most);

} // namespace cordon::search
