// Summaries of a sample. Each is NaN if the sample is empty or holds a NaN.
#pragma once

#include <span>

namespace cordon::search {

double mean(std::span<const double> sample);

/// Interpolates between ranks, as R and NumPy do by default. Reorders the sample.
double quantile(std::span<double> sample, double level);

/// The mean of the share `1 - level` that is largest, also called the conditional value at risk.
/// `level` is below 1. Reorders the sample.
double tail_mean(std::span<double> sample, double level);

} // namespace cordon::search
