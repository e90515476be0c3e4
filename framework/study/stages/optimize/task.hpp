// What `optimize` asks for, and the scoring of candidates through the stage inside it.
#pragma once

#include "search/minimize.hpp"
#include "study/stages/bounds.hpp"
#include "study/stages/optimize/constraints.hpp"
#include "study/stages/optimize/sums.hpp"

namespace cordon {

struct OptimizeTask {
    /// Throws InputError.
    OptimizeTask(const StageSetup& setup, StagePtr inner_stage);

    const Simulation& simulation;
    StagePtr inner;
    Bounds bounds;
    Sums sums;
    Constraints constraints;
    std::vector<std::size_t> objectives; ///< Among the inner headings.
    bool local;
    std::size_t front_size;
    std::size_t evaluations = 0;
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

    /// Why some candidate could not be scored. Empty if all could.
    const std::string& first_failure() const { return first_failure_; }

private:
    std::string failure_of(const Findings& found, std::size_t row) const;

    const OptimizeTask& task_;
    std::span<const double> point_;
    Request request_;
    Routine violation_;
    std::string first_failure_;
};

} // namespace cordon
