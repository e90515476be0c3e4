// The scenario's `analyses`, which turn a study's tables into further ones.
#pragma once

#include "study/inputs/context.hpp"
#include "study/result.hpp"

#include <memory>
#include <vector>

namespace cordon {

/// Tries each analysis on no rows, and throws InputError for what would fail later. `known` is
/// every table of the study, "results" first. One without columns has columns that are not known
/// yet.
void check_analyses(Context& context, const Scenario& scenario, const std::vector<Table>& known);
/// The same for a study of whose tables nothing is known yet.
void check_analyses(Context& context, const Scenario& scenario);

/// Whether an analysis reads the table "draws", which the study must then keep.
bool reads_draws(const Context& context, const Scenario& scenario);

/// Whether an analysis or a plot names a table of trajectories.
bool reads_trajectories(const Context& context, const Scenario& scenario);

/// Appends each analysis's tables to `result`, whose "results" must hold every row that an
/// AnalysisFeed kept. Throws InputError or PluginFailure; the tables made until then stay.
void run_analyses(Context& context, Result& result);

class Analysis;

/// Takes the results a chunk at a time, in order, and keeps the rows that the analyses need.
class AnalysisFeed {
public:
    /// `results` has the study's columns. The scenario has passed `check_analyses`.
    AnalysisFeed(Context& context, const Scenario& scenario, const Table& results);
    ~AnalysisFeed();

    /// Why every row has to be kept. Nothing if only the rows that can still matter are.
    const std::optional<InputError>& needs_every_row() const { return needs_every_row_; }

    /// Throws InputError if too many rows are left.
    void add(const Table& chunk);
    /// The analyses give on these rows what they would on all.
    Table take();
    /// The same for one chunk alone, thinned at once. It has no columns if nothing reads it.
    Table shortlist(Table chunk);

private:
    void thin();

    std::vector<std::unique_ptr<Analysis>> readers_;
    std::optional<InputError> needs_every_row_;
    Location where_;
    Table kept_;
    std::size_t rows_after_thinning_ = 0;
};

} // namespace cordon
