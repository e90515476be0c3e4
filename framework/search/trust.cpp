#include "search/trust.hpp"

#include "search/edge.hpp"
#include "search/random.hpp"
#include "search/sobol.hpp"
#include "search/ties.hpp"

#include <cordon/sdk/rows.hpp>

#include <array>

namespace cordon::search {
namespace {

/// A smooth rise over a rounding is about a thousandth of that over a nudge. This much is a jump.
constexpr double jump_share = 0.02;
/// Relative differences below this may be the solver's.
constexpr double noise = 1e-7;
/// To nudge each of more values on its own would cost a smooth search a fifth of its time.
constexpr std::size_t most_nudged_alone = 24;

/// How far ordinary points are from the optimum. A loss near 0 has no scale of its own.
double spread_of(const Problem& problem, double best, std::uint64_t seed) {
    UnitProblem unit(problem);
    std::vector<double> gaps;
    for (const Score& score : unit.evaluate(sobol_points(unit.dimensions(), 64, seed))) {
        if (std::isfinite(score.objective)) {
            gaps.push_back(std::abs(score.objective - best));
        }
    }
    return gaps.empty() ? 0 : sorted_quantile(sorted_numbers(gaps), 0.75);
}

/// Each value nudged alone, and then all at once: in every way if they are few, else in the way
/// that was worst for each alone and in some others.
std::vector<Score> nudged(UnitProblem& unit, const Point& centre, std::uint64_t seed) {
    const std::size_t n = centre.size();
    Points batch(n);
    const auto add = [&](const auto& direction) {
        batch.push_back(centre);
        for (std::size_t k = 0; k < n; ++k) {
            batch[batch.size() - 1][k] += nudge * direction(k);
        }
    };
    for (std::size_t axis = 0; axis < n; ++axis) {
        add([&](std::size_t k) { return k == axis ? -1 : 0; });
        add([&](std::size_t k) { return k == axis ? 1 : 0; });
    }
    std::vector<Score> scores = unit.evaluate(batch);

    batch = Points(n);
    if (n > 6) {
        Random random(seed);
        add([&](std::size_t k) {
            return scores[2 * k].objective > scores[2 * k + 1].objective ? -1 : 1;
        });
        while (batch.size() < 64) {
            add([&](std::size_t) { return random.uniform() < 0.5 ? -1 : 1; });
        }
    } else {
        for (std::size_t corner = 0; corner < std::size_t{1} << n; ++corner) {
            add([&](std::size_t k) { return (corner >> k) % 2 == 0 ? -1 : 1; });
        }
    }
    const std::vector<Score> corners = unit.evaluate(batch);
    scores.insert(scores.end(), corners.begin(), corners.end());
    return scores;
}

/// For a smooth objective, of which no value alone does more harm than all together: uphill, all
/// one way, and at random.
std::vector<Score> nudged_together(UnitProblem& unit, const Point& centre, const Point& slopes,
                                   std::uint64_t seed) {
    constexpr std::size_t moves = 16;
    Random random(seed);
    Points batch(centre.size(), moves);
    for (std::size_t k = 0; k < centre.size(); ++k) {
        const std::array chosen{slopes[k] >= 0, true, false};
        for (std::size_t i = 0; i < moves; ++i) {
            const bool up = i < chosen.size() ? chosen.at(i) : random.uniform() < 0.5;
            batch[i][k] = centre[k] + (up ? nudge : -nudge);
        }
    }
    return unit.evaluate(batch);
}

void take_worst(std::vector<Score> scores, const Score& score, Trust& trust) {
    trust.fails_nearby = std::erase_if(scores, [](const Score& s) { return s.failed(); }) > 0;
    scores.push_back(score);
    const Score worst = worst_of(scores);
    trust.worst = worst.objective;
    trust.worst_violation = worst.violation;
}

void measure_nudges(UnitProblem& unit, const Point& centre, const Score& score, std::uint64_t seed,
                    Trust& trust) {
    take_worst(nudged(unit, centre, seed), score, trust);
}

/// Whether a `rise` is large, for an objective of that `size` and that `spread` over the ranges.
/// Neither measure will do alone: any rise multiplies a loss near 0, and a few dreadful policies
/// can make the spread dwarf a cliff.
bool matters(double rise, double size, double spread, bool jumps) {
    const bool near_zero = size < 0.01 * spread;
    return (rise > 0.1 * spread && rise > 0.01 * size) ||
           (rise > 0.1 * size && rise > 0.02 * spread && !near_zero) ||
           (rise > 0.05 * size && rise > 1e-6 * spread && jumps);
}

} // namespace

double negligible(double size, double spread) {
    return std::max({1e-4 * std::min(size, spread), 1e-6 * spread, noise * size});
}

Trust probe(const Problem& problem, const Minimum& minimum, const Point& slopes,
            std::uint64_t seed) {
    UnitProblem unit(problem);
    const double best = minimum.score.objective;
    const double spread = spread_of(problem, best, seed);
    const Point centre = shares_of(problem.ranges, minimum.point);
    Trust trust;
    take_worst(centre.size() > most_nudged_alone ? nudged_together(unit, centre, slopes, seed)
                                                 : nudged(unit, centre, seed),
               minimum.score, trust);
    trust.fragile =
        trust.fails_nearby || matters(trust.worst - best, std::abs(best), spread, false);
    trust.slack = negligible(std::abs(best), spread);
    trust.converged = !better(unit.best_within(unit.spent()), {best - trust.slack, 0});
    return trust;
}

Trust settle(const Problem& problem, Minimum& minimum, const MinimizeOptions& options,
             double error) {
    UnitProblem unit(problem);
    const std::size_t n = unit.dimensions();
    const double best = minimum.score.objective;
    const double size = std::abs(best);
    const double spread = spread_of(problem, best, options.seed);
    Point shares = shares_of(problem.ranges, minimum.point);

    Trust trust;
    measure_nudges(unit, shares, minimum.score, options.seed, trust);
    const Score rounded = worst_when_rounded(problem, minimum.point);
    const double limit = best + std::max(jump_share * (trust.worst - best), 10 * noise * size);
    if (!rounded.feasible() || rounded.objective > limit) {
        stand_back(problem, minimum, limit, options.seed);
        shares = shares_of(problem.ranges, minimum.point);
        measure_nudges(unit, shares, minimum.score, options.seed, trust);
    }

    const bool constraint_jumps =
        rounded.violation > std::max(0.05, jump_share * trust.worst_violation);
    trust.fragile =
        trust.fails_nearby || constraint_jumps ||
        matters(trust.worst - minimum.score.objective, size, spread, rounded.objective > limit);

    const double slack = trust.slack = negligible(size, spread);
    const Score tie{minimum.score.objective + slack, 0};
    const std::size_t total =
        options.evaluations > 0 ? options.evaluations : default_evaluations(n);
    const std::size_t effort = std::min(total / (20 * std::max<std::size_t>(n, 1)), 120 * n);
    const std::vector<Range> ties = follow_ties(unit, problem.ranges, shares, tie, effort);
    const double gain = std::max(slack, error);
    trust.converged = !better({best + gain, 0}, minimum.earlier) &&
                      !better(unit.best_within(unit.spent()), {best - gain, 0});
    for (std::size_t k = 0; k < n; ++k) {
        const Range& range = problem.ranges[k];
        trust.values.push_back(
            {.on_bound = range.is_free() && std::min(shares[k], 1 - shares[k]) < 1e-4,
             .loose = ties[k].max - ties[k].min > 0.099,
             .from = range.at(ties[k].min),
             .to = range.at(ties[k].max)});
    }
    return trust;
}

} // namespace cordon::search
