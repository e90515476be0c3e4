// What `optimize` asks for, and the scoring of candidates through the stage inside it.
#pragma once

#include "search/minimize.hpp"
#include "study/stages/bounds.hpp"
#include "study/stages/optimize/constraints.hpp"
#include "study/stages/optimize/level_days.hpp"
#include "study/stages/optimize/smooth_rows.hpp"
#include "study/stages/optimize/sums.hpp"

namespace cordon {

/// The global search is dependable up to about this many values.
inline constexpr std::size_t most_ranked_values = 12;

struct OptimizeTask {
    /// Throws InputError.
    OptimizeTask(const StageSetup& setup, const PeakStretches& stretches, StagePtr inner_stage);

    const Simulation& simulation;
    StagePtr inner;
    Bounds bounds;
    Sums sums;
    Constraints constraints;
    std::vector<std::size_t> objectives; ///< Among the inner headings.
    SmoothRows rows;                     ///< Of the first objective.
    LevelDays levels;
    /// For each varied value, the path with `*` that it is an item of, if any.
    std::vector<std::string> families;
    std::vector<std::vector<std::size_t>> curves; ///< The levels of each list, by their days.
    Optimization::Method method;
    std::size_t front_size;
    std::size_t starts; ///< 0 leaves it to the search.
    std::size_t evaluations = 0;
    std::size_t ranking_evaluations = 0; ///< Those of the global search, if it has to take over.
    std::size_t corner_evaluations = 0;  ///< The same, if it only has to get past a corner.
    bool has_prices = false;
    std::uint64_t seed;

    bool wants_front() const { return objectives.size() > 1; }
    /// For the search of one row, which starts from that row's values.
    search::MinimizeOptions options(std::span<const double> point) const {
        return {seed, evaluations, sums.nearby(bounds.values_in(point))};
    }
};

/// Runs the candidates of one row. It serves one thread.
class CandidateScorer {
public:
    CandidateScorer(const OptimizeTask& task, std::span<const double> point,
                    const Request& request);

    /// The objectives of a candidate that fails are NaN.
    void operator()(const search::Points& candidates, search::Points& objectives,
                    std::span<double> violations);

    /// What `routine` makes of each candidate's row, as the candidate stands, whatever its sums. It
    /// is NaN throughout for one that fails.
    search::Points compute(const search::Points& candidates, Routine& routine);

    /// That of the first objective's mean at a candidate. 0 unless the run is stochastic.
    double monte_carlo_error(const search::Point& candidate);

    /// The varied levels of a candidate that would take effect only at the horizon or later.
    std::vector<std::size_t> late_levels(std::span<const double> candidate) const;

    /// Why some candidate could not be scored. Empty if all could.
    const std::string& first_failure() const { return first_failure_; }

private:
    /// Calls `take(index, row, outputs of the routine)` for each candidate that does not fail.
    template <class Take>
    void run(const search::Points& candidates, Routine& routine, Take take);
    std::string describe_candidate(std::span<const double> point) const;
    std::string failure_of(const Findings& found, std::size_t row) const;

    const OptimizeTask& task_;
    std::span<const double> point_;
    Request request_;
    Routine violation_;
    std::string first_failure_;
};

} // namespace cordon
