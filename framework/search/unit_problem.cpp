#include "search/unit_problem.hpp"

namespace cordon::search {

Points values_at(std::span<const Range> ranges, const Points& shares) {
    Points values = shares;
    for (std::size_t i = 0; i < values.size(); ++i) {
        for (std::size_t k = 0; k < ranges.size(); ++k) {
            values[i][k] = ranges[k].at(shares[i][k]);
        }
    }
    return values;
}

Point values_at(std::span<const Range> ranges, std::span<const double> shares) {
    Point values(ranges.size());
    std::ranges::transform(ranges, shares, values.begin(), &Range::at);
    return values;
}

Point shares_of(std::span<const Range> ranges, std::span<const double> values) {
    Point shares(ranges.size(), 0.5);
    for (std::size_t k = 0; k < std::min(ranges.size(), values.size()); ++k) {
        if (!std::isnan(values[k])) {
            shares[k] = ranges[k].share_of(values[k]);
        }
    }
    return shares;
}

std::vector<Score> UnitProblem::evaluate(const Points& shares) {
    std::vector<Score> scores(shares.size());
    if (!shares.empty()) {
        problem_.evaluate(values_at(problem_.ranges, shares), scores);
        if (const Score best = std::ranges::min(scores, better);
            better(best, records_.back().second)) {
            records_.emplace_back(spent_, best);
        }
        spent_ += shares.size();
    }
    return scores;
}

Score UnitProblem::best_within(std::size_t evaluations) const {
    const auto later = std::ranges::upper_bound(records_, evaluations, {},
                                                [](const auto& record) { return record.first; });
    return std::prev(later)->second;
}

Trial UnitProblem::evaluate(Point shares) {
    Points one(dimensions());
    one.push_back(shares);
    return {std::move(shares), evaluate(one).front()};
}

} // namespace cordon::search
