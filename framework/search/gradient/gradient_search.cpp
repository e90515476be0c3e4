#include "search/gradient/gradient_search.hpp"

#include "search/edge.hpp"
#include "search/gradient/descent.hpp"
#include "search/gradient/jumps.hpp"
#include "search/gradient/reformulation.hpp"
#include "search/sobol.hpp"
#include "search/trust.hpp"

#include <cordon/sdk/rows.hpp>

namespace cordon::search {
namespace {

/// A curve's pieces at the first level, and by how much each level multiplies them.
constexpr std::size_t coarsest_pieces = 12;
constexpr std::size_t refinement = 5;
/// Of each kind in the scan: on the cube's diagonal, and spread through it.
constexpr std::size_t scan_size = 16;
/// Unless the caller asks for a number. With many values, where each start is dear, the search
/// stops sooner if the first few all lead to one optimum.
constexpr std::size_t usual_starts = 8;
constexpr std::size_t agreeing_starts = 3;
/// Shorter pieces gain a few percent, so an optimum that is behind by more will not catch up.
constexpr double rival_margin = 0.05;

/// Each curve in at most so many groups of neighbours, and each other value on its own.
Grouping in_pieces(const SmoothProblem& problem, const FreeValues& free, std::size_t pieces) {
    const std::vector<std::size_t>& indices = free.indices();
    Grouping grouping{{}, Point(indices.size())};
    std::vector<bool> taken(indices.size());
    for (const std::vector<std::size_t>& curve : problem.curves) {
        // To halve the number of values would not pay for a level of its own.
        if (curve.size() < 2 * pieces) {
            continue;
        }
        std::vector<std::vector<std::size_t>> groups(pieces);
        for (std::size_t i = 0; i < curve.size(); ++i) {
            if (problem.ranges[curve[i]].is_free()) {
                const auto k = static_cast<std::size_t>(
                    std::ranges::lower_bound(indices, curve[i]) - indices.begin());
                groups[i * pieces / curve.size()].push_back(k);
                taken[k] = true;
            }
        }
        std::ranges::copy_if(groups, std::back_inserter(grouping.groups),
                             [](const auto& group) { return !group.empty(); });
    }
    for (std::size_t k = 0; k < taken.size(); ++k) {
        if (!taken[k]) {
            grouping.groups.push_back({k});
        }
    }
    return grouping;
}

class GradientSearch {
public:
    GradientSearch(const SmoothProblem& problem, const MinimizeOptions& options)
        : problem_(problem), seed_(options.seed),
          free_(problem, options.evaluations > 0
                             ? options.evaluations
                             : default_gradient_evaluations(problem.ranges.size())),
          cube_(free_.cube()), own_(free_.shares_of(options.start)) {}

    SmoothMinimum run(std::size_t starts) {
        if (cube_.dimensions == 0) {
            return {free_.values_at({})};
        }
        const Grouping coarsest = in_pieces(problem_, free_, coarsest_pieces);
        std::vector<Iterate> optima;
        for (const Point& start : choose_starts(coarsest, starts > 0 ? starts : usual_starts)) {
            optima.push_back(descend_on(coarsest, start));
            if (starts == 0 && cube_.dimensions > coarsest_pieces && all_agree(optima)) {
                break;
            }
        }
        const bool found_once = keep_rivals(optima);
        for (std::size_t pieces = coarsest_pieces * refinement;; pieces *= refinement) {
            const Grouping level = in_pieces(problem_, free_, pieces);
            if (level.groups.size() == cube_.dimensions) {
                break;
            }
            for (Iterate& optimum : optima) {
                optimum = descend_on(level, optimum.shares);
            }
            keep_rivals(optima);
        }
        // A start with finer detail than the first level has, such as an earlier answer.
        if (coarsest.expand(coarsest.contract(own_)) != own_) {
            optima.push_back(cube_.at(own_));
        }
        for (Iterate& optimum : optima) {
            optimum = descend(cube_, optimum, fine * slack_at(optimum));
        }
        keep_rivals(optima);
        const bool cut_short = cube_.budget->is_spent();
        const Iterate best = stand_inside(optima.front());
        return {free_.values_at(best.shares), cut_short, found_once, jump_around(best.shares)};
    }

private:
    /// A descent ends at a negligible gain, and the last one at this share of that.
    static constexpr double fine = 1e-3;
    /// So two that end within this many negligible gains of each other have found one optimum.
    static constexpr double alike = 30;

    double slack_at(const Iterate& sample) const {
        return negligible(std::abs(cube_.layout.objective(sample.rows)), spread_);
    }

    /// Also measures the spread of the objective.
    std::vector<Point> choose_starts(const Grouping& level, std::size_t count) {
        const CubeProblem coarse = level.apply(cube_);
        Points scan = sobol_points(coarse.dimensions, std::max(scan_size, count), seed_);
        const std::size_t spread_out = scan.size();
        for (std::size_t i = 0; i < scan_size; ++i) {
            scan.push_back(Point(coarse.dimensions, static_cast<double>(i) / (scan_size - 1)));
        }
        const Points rows = coarse.evaluate(scan);
        std::vector<std::size_t> order = first_indices(scan.size());
        std::erase_if(order, [&](std::size_t i) { return std::isnan(rows[i].front()); });
        std::vector<Point> starts{level.expand(level.contract(own_))};
        if (order.empty()) {
            return starts;
        }
        const std::size_t best =
            std::ranges::min(order, better, [&](std::size_t i) { return coarse.score(rows[i]); });
        std::vector<double> gaps;
        gaps.reserve(order.size());
        for (const std::size_t i : order) {
            gaps.push_back(
                std::abs(coarse.layout.objective(rows[i]) - coarse.layout.objective(rows[best])));
        }
        spread_ = sorted_quantile(sorted_numbers(gaps), 0.75);
        // The next best points would lie in the same basin, so the others come as they were drawn.
        std::erase_if(order, [&](std::size_t i) { return i >= spread_out; });
        order.insert(order.begin(), best);
        for (const std::size_t i : order) {
            const Point start = level.expand(scan[i]);
            if (starts.size() < count && std::ranges::count(starts, start) == 0) {
                starts.push_back(start);
            }
        }
        return starts;
    }

    Iterate descend_on(const Grouping& level, const Point& whole) const {
        const CubeProblem coarse = level.apply(cube_);
        const Iterate start = coarse.at(level.contract(whole));
        // What is negligible may shrink with the objective, but not beyond what this level needs.
        Iterate found = descend(coarse, start, slack_at(start));
        if (slack_at(found) < 0.1 * slack_at(start)) {
            found = descend(coarse, found, slack_at(found));
        }
        return {level.expand(found.shares), std::move(found.rows)};
    }

    bool all_agree(std::span<const Iterate> optima) const {
        const double first = cube_.score(optima.front().rows).objective;
        return optima.size() >= agreeing_starts &&
               std::ranges::all_of(optima, [&](const Iterate& optimum) {
                   const Score score = cube_.score(optimum.rows);
                   return score.feasible() &&
                          std::abs(score.objective - first) <= alike * slack_at(optimum);
               });
    }

    /// Keeps the best optimum, and then the best other one if that is close behind. Returns whether
    /// the best is alone in its basin, although others meet the constraints.
    bool keep_rivals(std::vector<Iterate>& optima) const {
        const auto score_of = [&](const Iterate& sample) { return cube_.score(sample.rows); };
        std::ranges::stable_sort(optima, better, score_of);
        const Score best = score_of(optima.front());
        const double size = std::min(std::abs(best.objective), spread_);
        const double same = alike * slack_at(optima.front());
        const auto is_distinct = [&](const Iterate& other) {
            return score_of(other).feasible() && score_of(other).objective > best.objective + same;
        };
        const auto rival = std::ranges::find_if(optima, is_distinct);
        const bool alone = rival != optima.end() && rival == optima.begin() + 1;
        std::vector<Iterate> kept{optima.front()};
        if (rival != optima.end() &&
            score_of(*rival).objective <= best.objective + rival_margin * size) {
            kept.push_back(*rival);
        }
        optima = std::move(kept);
        return alone;
    }

    bool meets_exactly(const Iterate& sample) const {
        const auto is_met = [&](const RowLayout::Constraint& constraint) {
            return RowLayout::excess(constraint, sample.rows) <=
                   (constraint.is_equality ? equality_tolerance : 0);
        };
        return !sample.failed() && std::ranges::all_of(cube_.layout.constraints, is_met);
    }

    /// For each row of an inequality, how far it may rise when the values are rounded.
    Point rounding_margins(const Iterate& sample, std::span<const std::size_t> values) const {
        const Linearization line = cube_.linearize(sample.shares, values);
        Point margins(sample.rows.size());
        for (const RowLayout::Constraint& constraint : cube_.layout.constraints) {
            for (std::size_t i = 0; i < constraint.count && !constraint.is_equality; ++i) {
                const std::size_t row = constraint.first + i;
                for (std::size_t k = 0; k < values.size(); ++k) {
                    const Range& range = free_.range(values[k]);
                    const double value = range.at(sample.shares[values[k]]);
                    const double error = rounding_to_six_digits(value) / range.stretch(value);
                    // The least of them keeps a strict inequality.
                    margins[row] += std::abs(line.slopes[k][row]) * std::clamp(error, 1e-11, 2e-5);
                }
            }
        }
        return margins;
    }

    /// A descent meets the constraints only to its tolerance. Values leave their bounds for this
    /// only if the others cannot do it.
    Iterate stand_inside(const Iterate& optimum) const {
        if (cube_.layout.constraints.empty() || !cube_.score(optimum.rows).feasible()) {
            return optimum;
        }
        CubeProblem strict = cube_;
        strict.tolerance = std::clamp(1e-4 * problem_.noise, 1e-13, 1e-10);
        const std::vector<std::size_t> interior = interior_values(optimum.shares);
        Point margins = rounding_margins(optimum, interior);
        if (Iterate moved = project(strict, optimum, margins, interior); meets_exactly(moved)) {
            return moved;
        }
        const std::vector<std::size_t> all = first_indices(cube_.dimensions);
        margins = rounding_margins(optimum, all);
        // Wider margins are for a noisy solver, and none is for constraints that leave no room.
        for (const double factor : {1.0, 30.0, 0.0}) {
            std::ranges::for_each(margins, [&](double& margin) { margin *= factor; });
            if (Iterate moved = project(strict, optimum, margins, all); meets_exactly(moved)) {
                return moved;
            }
        }
        return optimum;
    }

    /// Along the cube's diagonal, and on lines from the optimum to points spread through the cube.
    std::optional<std::size_t> jump_around(const Point& optimum) const {
        const std::size_t n = cube_.dimensions;
        // With few values a wrong verdict costs most, since the global search would do well.
        Points to = sobol_points(n, n <= coarsest_pieces ? 8 : 1, seed_);
        Points from(n);
        while (from.size() < to.size()) {
            from.push_back(optimum);
        }
        from.push_back(Point(n, 0));
        to.push_back(Point(n, 1));
        return find_jump(cube_, from, to, problem_.noise);
    }

    const SmoothProblem& problem_;
    std::uint64_t seed_;
    FreeValues free_;
    const CubeProblem& cube_;
    Point own_;
    double spread_ = 0;
};

} // namespace

std::size_t default_gradient_evaluations(std::size_t dimensions) {
    return 20'000 + 400 * dimensions;
}

SmoothMinimum minimize_smooth(const SmoothProblem& problem, const MinimizeOptions& options,
                              std::size_t starts) {
    return GradientSearch(problem, options).run(starts);
}

} // namespace cordon::search
