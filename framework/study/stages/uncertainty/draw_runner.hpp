// Runs a stage under draws, and makes the further tables of a row under uncertainty.
#pragma once

#include "study/stages/uncertainty/draws.hpp"

namespace cordon {

class DrawRunner {
public:
    DrawRunner(const Stage& inner, const Simulation& simulation, Notes& notes)
        : inner_(inner), simulation_(simulation), notes_(notes) {}

    /// Runs each of `points` under every draw, the draws changing fastest.
    Outcomes run(std::span<const double> points, const Draws& draws, bool final = false) const;

    /// "trajectory": each column's summaries, day by day, over the first few hundred draws. Where
    /// the horizon is drawn, a day's summaries are of the draws that reach it.
    Table band_table(std::span<const double> point, const Draws& draws,
                     std::span<const Statistic> summaries) const;

    /// "draws": each draw's values, and the `outputs` that the results show.
    Table draw_table(std::span<const double> point, const Draws& draws,
                     std::span<const std::size_t> outputs) const;

    /// "sensitivity": the Sobol' indices of those outputs. `design` holds the values at the points
    /// of search::sensitivity_design.
    Table sensitivity_table(std::span<const double> point, const Draws& design,
                            std::span<const std::size_t> outputs) const;

private:
    const Stage& inner_;
    const Simulation& simulation_;
    Notes& notes_;
};

} // namespace cordon
