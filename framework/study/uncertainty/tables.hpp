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
                 std::span<const Summary> summaries);

/// "draws": each draw's values, metrics and objectives.
Table draw_table(const Simulation& simulation, std::span<const double> point, const Draws& draws);

/// "sensitivity": the Sobol' indices of each metric and objective. `design` holds the values at the
/// points of search::sensitivity_design.
Table sensitivity_table(const Simulation& simulation, std::span<const double> point,
                        const Draws& design, Notes& notes);

} // namespace cordon
