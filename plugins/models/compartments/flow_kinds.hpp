// What each flow is in a stochastic run. A flow between compartments moves people, by chance. One
// from outside may bring people too, or count those of another flow, or accrue as a cost does.
#pragma once

#include "models/compartments/counts.hpp"
#include "models/compartments/equations.hpp"

#include <cordon/sdk/flow_table.hpp>

#include <vector>

namespace cordon::compartments {

struct FlowKinds {
    std::vector<bool> holds_people;     ///< For each compartment.
    std::vector<FlowTable::Kind> kinds; ///< For each flow: that of its rest.
    std::vector<Counting> parts;        ///< For each flow.
};

/// Notes what it had to assume.
FlowKinds read_flow_kinds(const Setup& setup, const Description& model, const Equations& equations,
                          Terms& terms);

} // namespace cordon::compartments
