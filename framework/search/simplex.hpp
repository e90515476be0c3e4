// Nelder and Mead's local search, in batches.
#pragma once

#include "search/unit_problem.hpp"

namespace cordon::search {

/// It only compares scores, so it takes constraints and failures as they come. Its caller evaluates
/// the points, so that several searches can share one batch.
class Simplex {
public:
    /// Descends from `start` until it has shrunk to nothing, `evaluations` are spent, or a score is
    /// `enough`. Its first edges are `steps`; a step of 0 holds its value.
    Simplex(const Trial& start, std::span<const double> steps, std::size_t evaluations,
            const Score& enough = {-std::numeric_limits<double>::infinity(), 0});

    bool finished() const { return pending_.empty(); }
    Trial best() const;

    /// Appends the next points to `batch`.
    void propose(Points& batch) const;
    /// Takes the scores of those points.
    void learn(std::span<const Score> scores);

private:
    void plan_moves();
    bool replace_worst(std::span<const Trial> moves);
    void shrink();

    std::vector<Trial> vertices_; ///< Best first.
    /// The moves of the worst vertex; or, while there is only one vertex, all the others.
    std::vector<Point> pending_;
    std::size_t evaluations_left_;
    Score enough_;
};

/// Runs one simplex to its end.
Trial descend_simplex(UnitProblem& problem, const Trial& start, std::span<const double> steps,
                      std::size_t evaluations);

} // namespace cordon::search
