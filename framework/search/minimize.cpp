#include "search/minimize.hpp"

#include "search/simplex.hpp"
#include "search/sobol.hpp"
#include "search/strategy.hpp"

namespace cordon::search {
namespace {

std::size_t budget(const Problem& problem, const MinimizeOptions& options) {
    return options.evaluations > 0 ? options.evaluations
                                   : default_evaluations(problem.ranges.size());
}

Minimum result(const Problem& problem, const UnitProblem& unit, const Trial& best) {
    return {values_at(problem.ranges, best.shares), best.score, unit.spent()};
}

} // namespace

std::size_t default_evaluations(std::size_t dimensions) {
    return 20'000 * std::clamp<std::size_t>(dimensions, 1, 10);
}

Minimum minimize(const Problem& problem, const MinimizeOptions& options) {
    UnitProblem unit(problem);
    Random random(options.seed);
    const std::size_t total = budget(problem, options);
    Points scan = sobol_points(unit.dimensions(), total / 4, random.bits());
    scan.push_back(shares_of(problem.ranges, options.start));
    const std::vector<Score> scores = unit.evaluate(scan);
    const auto first = std::ranges::min_element(scores, better);
    Strategy strategy({scan.copy(static_cast<std::size_t>(first - scores.begin())), *first}, 0.05,
                      32);
    while (!strategy.finished() && unit.spent() < total * 3 / 4) {
        Points batch(unit.dimensions());
        strategy.propose(random, batch);
        strategy.learn(unit.evaluate(batch));
    }
    return result(
        problem, unit,
        descend_simplex(unit, strategy.best(), Point(unit.dimensions(), 1e-4), total / 4));
}

Minimum minimize_locally(const Problem& problem, const MinimizeOptions& options) {
    UnitProblem unit(problem);
    const Trial start = unit.evaluate(shares_of(problem.ranges, options.start));
    return result(
        problem, unit,
        descend_simplex(unit, start, Point(unit.dimensions(), 0.05), budget(problem, options)));
}

} // namespace cordon::search
