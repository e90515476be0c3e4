// The `vary` map of a search: which numbers may move, and between which bounds.
#pragma once

#include "search/points.hpp"
#include "study/simulation.hpp"

namespace cordon {

/// A number, or a date as a day of the scenario, before it is known which input it is for.
double number_or_day(const Node& value, double start_date);

/// Adds the paths of `vary: {PATH: {min, max, scale}}` to `needs`. Throws InputError.
void declare_bounds(const Node& scenario, const Node& vary, Needs& needs);

/// The budget under `evaluations` in a search's block, or else the `usual` one.
std::size_t read_evaluations(const Node& block, std::size_t usual);

struct Bounds {
    /// For a simulation that was built with `declare_bounds`. Throws InputError.
    Bounds(const Node& vary, const Simulation& simulation);

    std::vector<std::size_t> inputs; ///< In the order written.
    std::vector<search::Range> ranges;

    /// The values that vary, out of a whole point.
    search::Point values_in(std::span<const double> point) const;
    /// A copy of `point` for each candidate, with the candidate's values put in.
    std::vector<double> points_from(std::span<const double> point,
                                    const search::Points& candidates) const;
};

} // namespace cordon
