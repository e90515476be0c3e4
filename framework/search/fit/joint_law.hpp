// What a fit leaves uncertain: a normal law of several values, cut off at their bounds.
#pragma once

#include "search/points.hpp"

#include <span>
#include <vector>

namespace cordon::search {

/// The law is normal in each value's share of its range, so lognormal on a log scale.
struct JointLaw {
    std::vector<Range> ranges{};
    Point mean{};
    /// The lower Cholesky factor of the covariance, row by row.
    std::vector<double> factor{};

    /// The values for one level a value, each strictly between 0 and 1. Every value takes that
    /// quantile of its law given those before it, so even levels give an even sample.
    Point at(std::span<const double> levels) const;
};

} // namespace cordon::search
