// Lets a few weighted days stand for many in a sum of squares, so that a step of the fit costs the
// same however long the series is.
//
// On a stretch where the curve is as good as a polynomial of degree under m, its sum of squares is
//
//     sum over k of w_k (curve(x_k) - p(x_k))^2  +  sum over the days of (p - total)^2.
//
// Here p is the least-squares polynomial through the totals, and x and w are the m nodes and
// weights of Gauss's rule for those days. Only the first sum depends on the curve. The rule comes
// from Lanczos' process: Golub and Welsch (1969), Calculation of Gauss quadrature rules.
#pragma once

#include "sigmoid.hpp"

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

namespace cordon::curves {

/// Running totals, and the days on which they were reported.
struct Sample {
    std::vector<double> days{};
    std::vector<double> totals{};
};

struct WeightedSample : Sample {
    std::vector<double> scales{}; ///< The square roots of the weights.
    double remainder = 0;         ///< The part of the sum of squares that no smooth curve changes.
};

class Condenser {
public:
    /// The sample must outlive the condenser.
    explicit Condenser(const Sample& sample) : sample_(&sample) {}

    /// Stands for the sample under this curve and its derivatives, to about 1e-10 of a wave's size.
    WeightedSample under(const GrowthCurve& curve);

private:
    void add(std::size_t first, std::size_t end, const GrowthCurve& curve, WeightedSample& found);

    const Sample* sample_;
    /// Stretches come from halving, so that the steps of a fit meet the same ones again.
    std::map<std::pair<std::size_t, std::size_t>, WeightedSample> stretches_;
};

} // namespace cordon::curves
