// The further tables of a row under uncertainty.
#pragma once

#include "study/uncertainty/draws.hpp"
#include "study/uncertainty/summary.hpp"

namespace cordon {

/// Runs each of `points` under every draw, the draws changing fastest.
Outcomes run_draws(const Simulation& simulation, std::span<const double> points,
                   const Draws& draws);

/// "trajectory": each column's summaries, day by day, over the first few hundred draws. Where the
/// horizon is drawn, a day's summaries are of the draws that reach it.
Table band_table(const Simulation& simulation, std::span<const double> point, const Draws& draws,
                 std::span<const Summary> summaries, Notes& notes);

/// "draws": each draw's values, and the `outputs` that the results show.
Table draw_table(const Simulation& simulation, std::span<const double> point, const Draws& draws,
                 std::span<const std::size_t> outputs);

/// "sensitivity": the Sobol' indices of those outputs. `design` holds the values at the points of
/// search::sensitivity_design.
Table sensitivity_table(const Simulation& simulation, std::span<const double> point,
                        const Draws& design, std::span<const std::size_t> outputs, Notes& notes);

} // namespace cordon
