// The columns of a trajectory, and the tables by group.
#pragma once

#include "engine/signal_compiler.hpp"

#include <utility>
#include <vector>

namespace cordon {

/// The model's states or outputs that results show unasked. An array whose cells are not among them
/// is shown by its total, unless the model has a row for that itself.
std::vector<std::pair<Variable, Meaning>> shown_rows(const Layout& model, const Names& names,
                                                     Bank bank);

/// The table for the groups of some dimensions, which is added if it is not there. Throws
/// InputError.
GroupTable& group_table(std::vector<GroupTable>& tables, const System& system, Axes axes,
                        bool is_traced);

/// Adds the trajectory's columns to `measures`, and gives the term of each.
std::vector<Term> list_traced(const System& system, const Blueprint& blueprint, const Names& names,
                              SignalCompiler& compiler, Measures& measures);

} // namespace cordon
