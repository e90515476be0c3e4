// Lagrange multipliers, and how far a point is from the first-order conditions of an optimum.
//
// At an optimum the objective's gradient is balanced by those of the binding constraints and by the
// bounds (Nocedal and Wright 2006, Numerical Optimization, theorem 12.1). NLopt does not return its
// multipliers, so they are fitted here by least squares.
#pragma once

#include "search/gradient/cube_problem.hpp"

namespace cordon::search {

struct Multipliers {
    /// For each row, what the objective would fall by if the row could be 1 higher. 0 for the
    /// objective and for a row that does not bind.
    Point of_rows;
    /// For each value, the slope of the Lagrangian.
    Point reduced;
    /// The same, but 0 where a bound blocks the way down.
    Point unbalanced;

    /// The objective, plus each row at its price.
    double lagrangian(std::span<const double> rows) const;
    /// What those slopes say could be gained if each value moved by up to `move`.
    double gain_within(double move, const Iterate& sample) const;
};

/// For an objective of one row, and slopes along every value. Where several sets of multipliers
/// balance the gradient, as when every value is on a bound, it gives the least.
Multipliers fit_multipliers(const RowLayout& layout, const Linearization& line);

/// Whether a row is so near 0 that a move of each value by `bound_reach` could take it there.
bool is_binding(const Linearization& line, std::size_t row);

/// The values that may have to move: those off their bounds, those that pull away from them, and
/// a few more that are held least firmly.
std::vector<std::size_t> working_set(const Linearization& line, const Multipliers& multipliers);

} // namespace cordon::search
