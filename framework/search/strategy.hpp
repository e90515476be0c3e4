// An evolution strategy that learns the shape of the valley it is in.
#pragma once

#include "search/random.hpp"
#include "search/unit_problem.hpp"

namespace cordon::search {

/// Beyer and Sendhoff's MA-ES (2017): CMA-ES without the matrix decomposition. It uses only the
/// ranks of scores, so it follows the edge of a cliff or a constraint as it does a smooth valley.
/// Its caller evaluates the points, so that many strategies can share one batch.
class Strategy {
public:
    /// Each generation has `offspring` points, at first about `step` from `start`.
    Strategy(Trial start, double step, std::size_t offspring);

    std::size_t offspring() const { return normals_.size(); }
    const Trial& best() const { return best_; }
    /// About how far its points now lie from their centre.
    double reach() const;
    /// It has converged, or has stopped improving.
    bool finished() const;

    /// Appends the next generation to `batch`.
    void propose(Random& random, Points& batch);
    /// Takes the scores of that generation.
    void learn(std::span<const Score> scores);

private:
    Point point(std::size_t child) const;
    void adapt(std::span<const std::size_t> ranking);

    Trial best_;
    Point mean_;
    double step_;
    Points shape_; ///< Turns standard normal vectors into moves.
    Point path_;   ///< The fading sum of the normal vectors that were selected.
    Points normals_;
    Points moves_;
    std::vector<double> weights_;
    double effective_parents_ = 0;
    std::size_t level_generations_ = 0;
};

} // namespace cordon::search
