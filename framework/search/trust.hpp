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
        /// It is not loose on its own, and whether the others can make up for it was not tried.
        bool is_undecided = false;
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
    /// A change in the objective that counts as next to no cost.
    double slack = 0;
};

/// Next to no cost, for an objective of that `size` and that `spread` over the ranges.
double negligible(double size, double spread);

/// Nudges a feasible `minimum` of a smooth problem, whose objective has these `slopes` there, and
/// leaves it where it is. Gives no `values`.
Trust probe(const Problem& problem, const Minimum& minimum, const Point& slopes,
            std::uint64_t seed);

/// Examines a feasible `minimum` that was found with `options`.
///
/// If it lies at the very edge of a cliff or a constraint, it is first moved back by a few
/// millionths of the ranges. Otherwise its printed digits, or another solver, would fall over.
/// A search whose last gains were within the objective's Monte Carlo `error` has converged.
Trust settle(const Problem& problem, Minimum& minimum, const MinimizeOptions& options = {},
             double error = 0);

} // namespace cordon::search
