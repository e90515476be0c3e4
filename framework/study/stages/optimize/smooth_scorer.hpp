// One row's search as a smooth problem, and the table of its shadow prices.
#pragma once

#include "search/gradient/smooth_optimum.hpp"
#include "study/stages/optimize/task.hpp"

namespace cordon {

/// The problem's constraints are the task's comparisons, and then its sums. It serves one thread.
class SmoothScorer {
public:
    /// The constraints are scaled by their limits at `typical`, a candidate.
    SmoothScorer(const OptimizeTask& task, CandidateScorer& scorer, const search::Point& typical);
    SmoothScorer(const SmoothScorer&) = delete;
    SmoothScorer& operator=(const SmoothScorer&) = delete;

    const search::SmoothProblem& problem() const { return problem_; }
    const std::string& text_of(std::size_t constraint) const;

    /// A row for each constraint. Without `prices`, its cells are empty.
    Table price_table(const search::Point& point,
                      const std::optional<std::vector<search::ShadowPrice>>& prices);

private:
    search::Points rows_of(const search::Points& candidates);
    /// For each comparison, its limit and the size of its sides.
    std::vector<double> sizes_at(const search::Point& candidate);

    const OptimizeTask& task_;
    CandidateScorer& scorer_;
    Routine routine_;
    std::vector<double> scales_; ///< By which each constraint's rows are divided.
    search::SmoothProblem problem_;
};

Outline price_outline(const OptimizeTask& task);

} // namespace cordon
