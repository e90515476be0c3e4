// What each flow is in a stochastic run. A flow between compartments moves people, by chance. One
// from outside may bring people too, or count those of another flow, or accrue as a cost does.
#pragma once

#include "models/compartments/equations.hpp"

#include <cordon/sdk/flow_table.hpp>

#include <vector>

namespace cordon::compartments {

/// A flow is the sum of its parts. At most one of them is no counter.
struct FlowPart {
    FlowTable::Kind kind;
    Term term;               ///< The rate, or for a counter, what each person adds.
    std::size_t counted = 0; ///< For a counter, an item of `Description::flows`.
};

struct FlowKinds {
    std::vector<bool> holds_people;           ///< For each compartment.
    std::vector<std::vector<FlowPart>> parts; ///< For each flow.
};

/// Notes what it had to assume.
FlowKinds read_flow_kinds(const Setup& setup, const Description& model, const Equations& equations,
                          Terms& terms);

} // namespace cordon::compartments
