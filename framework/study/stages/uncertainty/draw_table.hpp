// `draw: {file: ...}`: a table with a row for each draw, such as a posterior from any program.
#pragma once

#include "study/stages/uncertainty/draws.hpp"

namespace cordon {

/// Finds the columns that are paths, and fits the number of samples to the rows, so that each row
/// that is used counts equally. Throws InputError, as does the next.
void read_draw_table(Context& context, Uncertainty& uncertainty, bool is_stochastic);

/// Every row of a table that has been read, each value checked against its input.
Draws draws_in(const DrawTable& table, const Simulation& simulation);

} // namespace cordon
