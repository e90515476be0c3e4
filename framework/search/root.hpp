// Where a function of one variable is zero.
#pragma once

#include "search/points.hpp"

#include <cstdint>
#include <functional>
#include <limits>

namespace cordon::search {

/// Sets `residuals[i]` for each `values[i]`; NaN where that fails.
using Residuals = std::function<void(std::span<const double> values, std::span<double> residuals)>;

struct Root {
    enum class Status : std::uint8_t {
        found,
        jump,        ///< The sign changes only by jumping over zero, at `value`.
        no_crossing, ///< The sign never changes. `value` came nearest to zero.
        failed,      ///< Every point failed.
    };
    static constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

    Status status = Status::failed;
    double value = undefined;
    double residual = undefined;
    /// How often the scan reached or crossed zero. Above 1, the root may not be the only one.
    std::size_t crossings = 0;
};

/// Scans the range for changes of sign, and narrows one down to the last digits. Of several roots
/// it gives the one nearest to `guess`, or with no guess the lowest.
Root find_root(const Residuals& residuals, const Range& range, double guess = Root::undefined);

} // namespace cordon::search
