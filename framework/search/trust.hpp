// How far an optimum can be trusted.
#pragma once

#include "search/minimize.hpp"

namespace cordon::search {

/// The share of its range by which each value is moved to find `Trust::worst`.
inline constexpr double nudge = 0.005;

struct Trust {
    struct Value {
        bool on_bound = false;
        /// It can move by a tenth of its range, the others making up for it, at next to no cost.
        bool loose = false;
        double from = 0; ///< How far it was seen to move so.
        double to = 0;
    };

    std::vector<Value> values;
    /// The worst objective when each value moves by up to `nudge`, whatever the constraints.
    double worst = 0;
    /// The worst violation there.
    double worst_violation = 0;
    /// One of those points failed.
    bool fails_nearby = false;
    /// Such a move loses much of what the optimum gains, or falls off a cliff.
    bool fragile = false;
    /// The search had stopped gaining before its budget ran out, and no probe did clearly better.
    bool converged = true;
};

/// Examines a feasible `minimum` that was found with `options`.
///
/// If it lies at the very edge of a cliff or a constraint, it is first moved back by a few
/// millionths of the ranges. Otherwise its printed digits, or another solver, would fall over.
Trust settle(const Problem& problem, Minimum& minimum, const MinimizeOptions& options = {});

} // namespace cordon::search
