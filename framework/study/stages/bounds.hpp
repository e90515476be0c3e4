// The `vary` map of a search: which numbers may move, and between which bounds.
#pragma once

#include "search/points.hpp"
#include "study/stages/simulation.hpp"

namespace cordon {

/// Adds the paths to `needs`.
void declare_bounds(std::span<const VariedPath> vary, Needs& needs);

struct Bounds {
    /// For a simulation that was built with `declare_bounds`. Throws InputError.
    Bounds(std::span<const VariedPath> vary, const Simulation& simulation);

    std::vector<std::size_t> inputs; ///< In the order written.
    std::vector<search::Range> ranges;

    /// The values that vary, out of a whole point.
    search::Point values_in(std::span<const double> point) const;
    /// A copy of `point` for each candidate, with the candidate's values put in.
    std::vector<double> points_from(std::span<const double> point,
                                    const search::Points& candidates) const;
};

} // namespace cordon
