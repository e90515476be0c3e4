// Runs a stage under draws, and makes the further tables of a row under uncertainty.
#pragma once

#include "study/stages/uncertainty/draws.hpp"

namespace cordon {

class DrawRunner {
public:
    DrawRunner(const Stage& inner, const Simulation& simulation, Notes& notes)
        : inner_(inner), simulation_(simulation), notes_(notes) {}

    /// Runs each of `points` under every draw, the draws changing fastest. Moments are noted only
    /// for the first few thousand runs.
    Outcomes run(std::span<const double> points, const Draws& draws, bool final = false,
                 bool notes_moments = false) const;

    /// The trajectories of the first few hundred draws, or of `all` the replicates that fit.
    /// Their details all have the same days, from one list of `moments`.
    Traces trace(std::span<const double> point, const Draws& draws, bool all,
                 const MomentsByRun& moments) const;

    /// A column for each of `outputs`, with the cells of `count` runs from `first`.
    std::vector<Column> output_columns(const Outcomes& outcomes, std::size_t first,
                                       std::size_t count,
                                       std::span<const std::size_t> outputs) const;

    /// "draws": each draw's number and values, and then its `outputs`.
    Table draw_table(std::span<const double> point, const Draws& draws,
                     std::vector<Column> outputs) const;

    /// "sensitivity": the Sobol' indices of the outputs. `design` holds the values at the points
    /// of search::sensitivity_design.
    Table sensitivity_table(std::span<const double> point, const Draws& design,
                            std::span<const std::size_t> outputs) const;

private:
    const Stage& inner_;
    const Simulation& simulation_;
    Notes& notes_;
};

/// "trajectory": each column's summaries, day by day, and then that column of the first few
/// `paths`. Where the horizon is drawn, a day's summaries are of the draws that reach it.
Table band_table(std::span<const Table> traces, std::span<const Statistic> summaries,
                 std::size_t paths);

} // namespace cordon
