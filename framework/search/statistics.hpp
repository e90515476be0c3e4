// Means of a sample. Each is NaN if the sample is empty.
#pragma once

#include <span>

namespace cordon::search {

double mean(std::span<const double> sample);
/// The standard deviation, of two values or more.
double deviation(std::span<const double> sample);

/// The mean of the share `1 - level` that is largest, also called the conditional value at risk.
/// `level` is below 1.
double tail_mean(std::span<const double> sorted, double level);

} // namespace cordon::search
