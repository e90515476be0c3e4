// Minimisation of a smooth problem with many values, by gradients from several starts.
#pragma once

#include "search/gradient/smooth_problem.hpp"
#include "search/minimize.hpp"

#include <optional>

namespace cordon::search {

/// An equality holds if its row is within this of 0, so that six printed digits agree.
inline constexpr double equality_tolerance = 5e-7;

struct SmoothMinimum {
    /// If no point meets the constraints, the nearest miss.
    Point point;
    /// The budget ran out first.
    bool cut_short = false;
    /// Several starts met the constraints, but only one of them came to this optimum.
    bool found_once = false;
    /// What was seen to jump: 0 for the objective, and from 1 on for the constraints. Slopes then
    /// say little of where the optimum is.
    std::optional<std::size_t> jump{};
};

/// Enough for a few hundred gradients.
std::size_t default_gradient_evaluations(std::size_t dimensions);

/// Descends from `options.start`, from the best point of a scan, and from further points up to
/// `starts` in all, for which 0 means as many as seem needed. It moves the optimum back from its
/// constraints, so that its values still meet them when rounded to six digits.
///
/// A curve is first shaped in a few long pieces, where starts are cheap, and then in ever shorter
/// ones. Each level starts from the optimum of the last, with most values on their bounds already.
SmoothMinimum minimize_smooth(const SmoothProblem& problem, const MinimizeOptions& options,
                              std::size_t starts);

} // namespace cordon::search
