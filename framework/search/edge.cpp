#include "search/edge.hpp"

#include "search/race.hpp"

namespace cordon::search {
namespace {

/// How far to try each value, in its own units. One on its bound is exact, and is not moved.
Point margins(std::span<const Range> ranges, const Point& point) {
    // Values are tried one at a time, so each goes far enough to cover the others' errors too.
    const auto together = static_cast<double>(std::min<std::size_t>(ranges.size(), 4));
    Point result(ranges.size());
    for (std::size_t k = 0; k < ranges.size(); ++k) {
        const Range& range = ranges[k];
        if (point[k] > range.min && point[k] < range.max) {
            const double share = range.share_of(point[k]);
            const double millionth = (range.at(share + 1e-6) - range.at(share - 1e-6)) / 2;
            const double rounding = rounding_to_six_digits(point[k]);
            result[k] = together * std::clamp(rounding, millionth, 20 * millionth);
        }
    }
    return result;
}

/// For each centre: itself, then each value moved down and up by its margin.
std::vector<Score> evaluate_crosses(const Problem& problem, const Points& centres,
                                    const Point& margin) {
    Points batch(margin.size());
    for (std::size_t i = 0; i < centres.size(); ++i) {
        batch.push_back(centres[i]);
        for (std::size_t k = 0; k < margin.size(); ++k) {
            for (const double move : {-margin[k], margin[k]}) {
                batch.push_back(centres[i]);
                batch[batch.size() - 1][k] =
                    std::clamp(centres[i][k] + move, problem.ranges[k].min, problem.ranges[k].max);
            }
        }
    }
    std::vector<Score> scores(batch.size());
    problem.evaluate(batch, scores);
    return scores;
}

std::vector<Score> evaluate_cross(const Problem& problem, const Point& centre,
                                  const Point& margin) {
    Points centres(centre.size());
    centres.push_back(centre);
    return evaluate_crosses(problem, centres, margin);
}

/// Counts the points that are over the edge as a violation, which falls on the way to safety.
Score safety(std::span<const Score> cross, double limit) {
    Score total{cross.front().objective, 0};
    for (const Score& score : cross) {
        if (!score.feasible() || score.objective > limit) {
            total.violation += 1 + (score.failed() ? 0 : score.violation);
        }
    }
    return total;
}

} // namespace

double rounding_to_six_digits(double value) {
    return 5e-6 * std::pow(10, std::floor(std::log10(std::abs(value))));
}

Score worst_of(std::span<const Score> scores) {
    if (std::ranges::any_of(scores, &Score::failed)) {
        return {};
    }
    return {std::ranges::max(scores, {}, &Score::objective).objective,
            std::ranges::max(scores, {}, &Score::violation).violation};
}

Score worst_when_rounded(const Problem& problem, const Point& point) {
    return worst_of(evaluate_cross(problem, point, margins(problem.ranges, point)));
}

void stand_back(const Problem& problem, Minimum& minimum, double limit, std::uint64_t seed) {
    constexpr double reach = 50; // In margins.
    const std::size_t n = problem.ranges.size();
    const Point margin = margins(problem.ranges, minimum.point);
    Problem nearby{
        {}, [&](const Points& centres, std::span<Score> scores) {
            const std::vector<Score> crosses = evaluate_crosses(problem, centres, margin);
            for (std::size_t i = 0; i < scores.size(); ++i) {
                scores[i] = safety(std::span(crosses).subspan(i * (2 * n + 1), 2 * n + 1), limit);
            }
        }};
    for (std::size_t k = 0; k < n; ++k) {
        nearby.ranges.push_back(
            {std::max(minimum.point[k] - reach * margin[k], problem.ranges[k].min),
             std::min(minimum.point[k] + reach * margin[k], problem.ranges[k].max)});
    }
    UnitProblem unit(nearby);
    Random random(seed);
    Trial best = unit.evaluate(shares_of(nearby.ranges, minimum.point));
    // Longer steps are for a narrow wedge, which is wide enough only well back from its tip.
    for (double step = 1; step < reach && !best.score.feasible(); step *= 4) {
        best = race(unit, {Strategy(best, step / (2 * reach), 8)}, random, 64);
    }
    if (best.score.feasible()) {
        minimum.point = values_at(nearby.ranges, best.shares);
        minimum.score = best.score;
    }
}

} // namespace cordon::search
