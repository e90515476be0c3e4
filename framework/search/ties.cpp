#include "search/ties.hpp"

#include "search/simplex.hpp"

#include <optional>
#include <utility>

namespace cordon::search {
namespace {

/// Moves one value in one direction, until no tie is found or its bound is reached.
class TieWalk {
public:
    TieWalk(const Point& shares, std::size_t value, double step, const Score& tie,
            std::size_t evaluations)
        : shares_(shares), before_(shares), value_(value), step_(step), tie_(tie),
          evaluations_(evaluations), stopped_(step == 0) {}

    double reached() const { return shares_[value_]; }
    bool finished() const { return stopped_ || (step_ < 0 ? reached() <= 0 : reached() >= 1); }

    void propose(Points& batch) const {
        if (simplex_) {
            simplex_->propose(batch);
        } else {
            batch.push_back(guess());
        }
    }

    void learn(std::span<const Score> scores) {
        if (simplex_) {
            simplex_->learn(scores);
        } else if (better(tie_, scores[0])) {
            Point edges(shares_.size(), 0.02);
            edges[value_] = 0;
            simplex_.emplace(Trial{guess(), scores[0]}, edges, evaluations_, tie_);
        }
        if (simplex_ && !simplex_->finished()) {
            return;
        }
        Trial trial = simplex_ ? simplex_->best() : Trial{guess(), scores[0]};
        simplex_.reset();
        stopped_ = better(tie_, trial.score);
        if (!stopped_) {
            before_ = std::exchange(shares_, std::move(trial.shares));
        }
    }

private:
    /// The other values go on as they did in the last step.
    Point guess() const {
        Point next = shares_;
        for (std::size_t k = 0; k < next.size(); ++k) {
            next[k] =
                std::clamp(k == value_ ? next[k] + step_ : 2 * next[k] - before_[k], 0.0, 1.0);
        }
        return next;
    }

    Point shares_;
    Point before_;
    std::size_t value_;
    double step_;
    Score tie_;
    std::size_t evaluations_;
    bool stopped_;
    std::optional<Simplex> simplex_; ///< While the guess is being mended.
};

} // namespace

std::vector<Range> follow_ties(UnitProblem& unit, std::span<const Range> ranges,
                               const Point& shares, const Score& tie, std::size_t evaluations) {
    // One walk would leave most lanes idle, and all of them would hold too many simplices.
    constexpr std::size_t values_at_once = 8;
    std::vector<Range> stretches;
    for (std::size_t first = 0; first < ranges.size(); first += values_at_once) {
        std::vector<TieWalk> walks;
        for (std::size_t k = first; k < std::min(first + values_at_once, ranges.size()); ++k) {
            const double step = ranges[k].is_free() ? 0.05 : 0;
            walks.emplace_back(shares, k, -step, tie, evaluations);
            walks.emplace_back(shares, k, step, tie, evaluations);
        }
        for (bool walking = true; walking;) {
            walking = advance(unit, std::span(walks));
        }
        for (std::size_t i = 0; i < walks.size(); i += 2) {
            stretches.push_back({walks[i].reached(), walks[i + 1].reached()});
        }
    }
    return stretches;
}

} // namespace cordon::search
