#include "search/minimize.hpp"

#include "search/race.hpp"
#include "search/simplex.hpp"
#include "search/sobol.hpp"

#include <numeric>

namespace cordon::search {
namespace {

std::size_t budget(const Problem& problem, const MinimizeOptions& options) {
    return options.evaluations > 0 ? options.evaluations
                                   : default_evaluations(problem.ranges.size());
}

std::size_t offspring(std::size_t dimensions) {
    return 6 + 2 * std::min<std::size_t>(dimensions, 8);
}

/// A runner at each of the best points of the scan that lie apart. A long valley gets several,
/// which is what finds its deepest part when it is too narrow for the scan to measure.
std::vector<Strategy> runners_from(const Points& scan, std::span<const Score> scores,
                                   double spacing, std::size_t count) {
    std::vector<std::size_t> order(scan.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, better, [&](std::size_t i) { return scores[i]; });
    std::vector<Strategy> runners;
    for (const std::size_t i : order) {
        if (!runners.empty() && (runners.size() >= count || scores[i].failed())) {
            break;
        }
        const bool apart = std::ranges::all_of(runners, [&](const Strategy& runner) {
            return squared_distance(runner.best().shares, scan[i]) > 4 * spacing * spacing;
        });
        if (apart) {
            runners.emplace_back(Trial{scan.copy(i), scores[i]}, std::min(spacing / 2, 0.2),
                                 offspring(scan.dimensions()));
        }
    }
    return runners;
}

/// Runners at one point, with steps from `spacing` down to a hundredth of it. A strategy can stall
/// against a cliff or a constraint; a fresh one moves on along it.
std::vector<Strategy> runners_around(const Trial& best, double spacing, std::size_t count) {
    std::vector<Strategy> runners;
    for (std::size_t i = 0; i < count; ++i) {
        const double shrink =
            std::pow(0.01, static_cast<double>(i + 1) / static_cast<double>(count + 1));
        runners.emplace_back(best, std::min(2 * spacing, 0.3) * shrink,
                             offspring(best.shares.size()) + 4);
    }
    return runners;
}

void keep_unless_worse(UnitProblem& unit, Point shares, Trial& best) {
    Trial trial = unit.evaluate(std::move(shares));
    // The search has picked its best point's rounding errors too, which no other point can match.
    const Score tie{best.score.objective + 1e-10 * std::abs(best.score.objective),
                    best.score.violation};
    if (!better(best.score, trial.score) || better(trial.score, tie)) {
        best = std::move(trial);
    }
}

/// Searches only approach a bound, and 0.9999999 is a poor way to say 1.
void snap_to_bounds(UnitProblem& unit, Trial& best) {
    for (std::size_t k = 0; k < unit.dimensions(); ++k) {
        const double gap = std::min(best.shares[k], 1 - best.shares[k]);
        if (gap > 0 && gap < 1e-4) {
            Point shares = best.shares;
            shares[k] = std::round(shares[k]);
            keep_unless_worse(unit, std::move(shares), best);
        }
    }
}

/// Values that can change places, as a ladder's levels can, take the order that they have in
/// `start`, or else the largest comes first. Left to chance, they would swap from case to case.
void order_like(UnitProblem& unit, std::span<const Range> ranges, const Point& start, Trial& best) {
    for (std::size_t i = 0; i < ranges.size(); ++i) {
        for (std::size_t j = i + 1; j < ranges.size(); ++j) {
            if (ranges[i] == ranges[j] && best.shares[i] != best.shares[j] &&
                (best.shares[i] > best.shares[j]) != (start[i] >= start[j])) {
                Point shares = best.shares;
                std::swap(shares[i], shares[j]);
                keep_unless_worse(unit, std::move(shares), best);
            }
        }
    }
}

Minimum conclude(const Problem& problem, const UnitProblem& unit, const Trial& best,
                 std::size_t total) {
    return {values_at(problem.ranges, best.shares), best.score, unit.spent(),
            unit.best_within(total - total / 8)};
}

} // namespace

std::size_t default_evaluations(std::size_t dimensions) {
    return dimensions <= 1 ? 3'000 : 20'000 * std::min<std::size_t>(dimensions, 10);
}

Minimum minimize(const Problem& problem, const MinimizeOptions& options) {
    UnitProblem unit(problem);
    const std::size_t n = unit.dimensions();
    const Point start = shares_of(problem.ranges, options.start);
    if (n == 0) {
        const Score only = unit.evaluate(start).score;
        return {{}, only, 1, only};
    }
    Random random(options.seed);
    const std::size_t total = budget(problem, options);
    const auto left = [&] { return total - std::min(total, unit.spent()); };

    Points scan = scan_points(n, total / 5, random.bits());
    scan.push_back(start);
    const double spacing = std::pow(static_cast<double>(scan.size()), -1 / static_cast<double>(n));
    // A strategy needs a number of points that grows as the square of the dimension.
    const std::size_t runners = total / (40 * n * (n + 3));
    std::vector<Strategy> field =
        runners_from(scan, unit.evaluate(scan), spacing, std::min<std::size_t>(runners, 1000));
    Trial best = race(unit, std::move(field), random, left() * 2 / 3);
    best = race(unit, runners_around(best, spacing, std::clamp<std::size_t>(runners / 8, 1, 8)),
                random, left() * 5 / 6);
    best = descend_simplex(unit, best, Point(n, 1e-4), std::min(left(), 1000 * n));

    snap_to_bounds(unit, best);
    order_like(unit, problem.ranges, start, best);
    return conclude(problem, unit, best, total);
}

Minimum minimize_locally(const Problem& problem, const MinimizeOptions& options) {
    UnitProblem unit(problem);
    Trial best = unit.evaluate(shares_of(problem.ranges, options.start));
    best = descend_simplex(unit, best, Point(unit.dimensions(), 0.05), budget(problem, options));
    snap_to_bounds(unit, best);
    return conclude(problem, unit, best, budget(problem, options));
}

} // namespace cordon::search
