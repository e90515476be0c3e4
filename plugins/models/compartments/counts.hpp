// Flows that count the people of other flows, as `-> C: rho * inflow(I)` does.
#pragma once

#include "models/compartments/transitions.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace cordon::compartments {

/// The index of the symbol for those who reach the target of a flow, or leave its source.
constexpr std::size_t count_symbol(std::size_t flow, bool inward) {
    return 2 * flow + (inward ? 1 : 0);
}

struct Count {
    std::size_t flow; ///< The one that is counted.
    bool inward;      ///< Whether people count in the cell that they reach, or that they leave.
    Slice at;         ///< Only those with these labels count.
    Term weight;      ///< For each such cell.
};

/// A flow, as what it counts and a rate of its own.
struct Counting {
    std::vector<Count> counts;
    Term rest;
};

/// From the flow's expression with those symbols. Nothing unless it is linear in them, and each
/// person counts in one cell of `counter`.
std::optional<Counting> read_counts(const Description& model, const Flow& counter, Term symbolic,
                                    Terms& terms);

/// Calls `visit(counted, adding, weight)` for each cell of the counted flow whose people count. The
/// first is its index in that flow's shape, and the last the cell of the weight's array, which
/// spans the dimensions that `count.at` leaves free.
void for_each_count(const Description& model, const Flow& counted, const Flow& counter,
                    const Count& count,
                    const std::function<void(std::size_t, const Move&, std::size_t)>& visit);

} // namespace cordon::compartments
