// The gamma distribution, as far as the estimator needs it.
#pragma once

#include <unordered_map>
#include <vector>

namespace cordon::cori {

/// One day plus a gamma variable, with each value shared between its two neighbouring whole days.
/// The weights start at lag 0, and end where the tail no longer shows in a double.
std::vector<double> discretise_serial_interval(double mean, double sd);

/// Quantiles of gamma laws of scale 1, at fixed probabilities.
class GammaQuantiles {
public:
    explicit GammaQuantiles(std::vector<double> probabilities);

    /// One for each probability. Valid until the next call.
    const std::vector<double>& operator()(double shape);

private:
    std::vector<double> probabilities_;
    std::vector<double> normal_; ///< The standard normal's quantiles.
    double large_shape_;         ///< From here on a series is exact to about 1e-13.
    std::unordered_map<double, std::vector<double>> known_;
    std::vector<double> latest_;
};

} // namespace cordon::cori
