// Expressions of a run's inputs, which need no run.
#pragma once

#include "expression/routine.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon {

/// Any thread may call it.
struct PointFormulas {
    Routine routine{};
    std::size_t width = 1;            ///< Of a point.
    std::vector<std::size_t> reads{}; ///< The inputs on which the values depend, in order.

    std::size_t size() const { return routine.output_count(); }
    /// The value of each formula at the first point, then at the second, and so on.
    std::vector<double> operator()(std::span<const double> points) const {
        return Routine(routine).run_on_records(points.data(), width, points.size() / width);
    }
};

} // namespace cordon
