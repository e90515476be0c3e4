// A problem as the searches see it: on the unit cube, with a count of what was spent.
#pragma once

#include "search/problem.hpp"

#include <utility>

namespace cordon::search {

/// A point of the unit cube, and its score.
struct Trial {
    Point shares;
    Score score;
};

/// The values at the given shares of their ranges.
Points values_at(std::span<const Range> ranges, const Points& shares);
Point values_at(std::span<const Range> ranges, std::span<const double> shares);
/// The reverse. Values that are missing or NaN go to the middle.
Point shares_of(std::span<const Range> ranges, std::span<const double> values);

class UnitProblem {
public:
    explicit UnitProblem(const Problem& problem) : problem_(problem) {}

    std::size_t dimensions() const { return problem_.ranges.size(); }
    std::size_t spent() const { return spent_; }
    /// The best score among the first so many evaluations, in whole batches.
    Score best_within(std::size_t evaluations) const;

    std::vector<Score> evaluate(const Points& shares);
    Trial evaluate(Point shares);

private:
    const Problem& problem_;
    std::size_t spent_ = 0;
    /// Each score that beat all before it, with what had been spent until its batch.
    std::vector<std::pair<std::size_t, Score>> records_{{0, Score{}}};
};

/// One turn of every search that is not finished, all in one batch, so that together they fill the
/// lanes. `tools` go to each one's `propose`. False if all have finished.
template <class Search, class... Tools>
bool advance(UnitProblem& problem, std::span<Search> searches, Tools&... tools) {
    Points batch(problem.dimensions());
    std::vector<std::pair<Search*, std::size_t>> ends;
    for (Search& search : searches) {
        if (!search.finished()) {
            search.propose(tools..., batch);
            ends.emplace_back(&search, batch.size());
        }
    }
    const std::vector<Score> scores = problem.evaluate(batch);
    std::size_t first = 0;
    for (const auto& [search, end] : ends) {
        search->learn(std::span(scores).subspan(first, end - first));
        first = end;
    }
    return !ends.empty();
}

} // namespace cordon::search
