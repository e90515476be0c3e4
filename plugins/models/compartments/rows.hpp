// What the host sees of a model: its states, outputs and metrics.
#pragma once

#include "models/compartments/equations.hpp"

#include <vector>

namespace cordon::compartments {

/// Adds those rows to the layout, and returns the terms of the outputs.
std::vector<Term> declare_rows(const Setup& setup, const Description& model, Terms& terms,
                               Equations& equations, Layout& layout);

} // namespace cordon::compartments
