// Models that run, but probably do something else than their author meant.
#pragma once

#include "models/compartments/algebra.hpp"
#include "models/compartments/equations.hpp"

#include <string>
#include <vector>

namespace cordon::compartments {

/// Of idle compartments, and of flows that act at an instant, lack their source or repeat by group.
void warn_of_flows(const Setup& setup, const Description& model, const Terms& terms,
                   const Layout& layout, Equations& equations);
/// Of exits that only the last stage can take, and of counts that stages put out of step.
void warn_of_stages(const Setup& setup, const Description& model, const Terms& terms,
                    Equations& equations);

/// The numbers, series and matrices that no expression of the model reads. A mistyped path in a
/// sweep or in --set adds such a name.
std::vector<std::string> find_unread(const Setup& setup, const Description& model,
                                     const Equations& equations);

/// The factors that the staged flows out of a compartment's first cell share, as sigma and E.
Factors staged_exit_factors(const Description& model, const Terms& terms,
                            const Equations& equations, std::size_t compartment);

} // namespace cordon::compartments
