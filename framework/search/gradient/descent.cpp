#include "search/gradient/descent.hpp"

#include "search/gradient/local_solver.hpp"
#include "search/gradient/multipliers.hpp"
#include "search/gradient/reformulation.hpp"

namespace cordon::search {
namespace {

/// A round gains something or is the last, so this only guards against a crawl.
constexpr int most_descent_rounds = 60;

/// The Lagrangian's second derivative on the way down, from one more run. Where it is flat or
/// bends downward, the first step is to take the steepest value across its whole range.
double curvature_at(const CubeProblem& problem, const Linearization& line,
                    const Multipliers& multipliers) {
    constexpr double probe = 0.01;
    double steepest = 0;
    double unbalanced = 0;
    for (std::size_t k = 0; k < problem.dimensions; ++k) {
        steepest = std::max(steepest, std::abs(line.slopes[k][0]));
        unbalanced = std::max(unbalanced, std::abs(multipliers.unbalanced[k]));
    }
    if (unbalanced == 0) {
        return steepest > 0 ? steepest : 1;
    }
    Point shares = line.sample.shares;
    double linear = multipliers.lagrangian(line.sample.rows);
    for (std::size_t k = 0; k < shares.size(); ++k) {
        const double move = -probe * multipliers.unbalanced[k] / unbalanced;
        shares[k] = std::clamp(shares[k] + move, 0.0, 1.0);
        linear += multipliers.reduced[k] * (shares[k] - line.sample.shares[k]);
    }
    const double squared_length = squared_distance(shares, line.sample.shares);
    const double bend = multipliers.lagrangian(problem.at(std::move(shares)).rows) - linear;
    // SLSQP loses digits where the step without constraints would go far outside the cube.
    return std::fmax(2 * bend / squared_length, std::max(unbalanced, 0.01 * steepest));
}

Linearization along(const Linearization& line, std::span<const std::size_t> values) {
    Linearization part{line.sample, Points(line.slopes.dimensions())};
    for (const std::size_t value : values) {
        part.slopes.push_back(line.slopes[value]);
    }
    return part;
}

/// For an objective of one row.
Iterate descend_in_rounds(const CubeProblem& problem, Iterate best, double least_gain) {
    for (int round = 0; round < most_descent_rounds && !problem.budget->is_spent(); ++round) {
        const Linearization line = problem.linearize(best.shares);
        const Score before = problem.score(best.rows);
        Multipliers multipliers = fit_multipliers(problem.layout, line);
        if (before.feasible() && multipliers.gain_within(1, best) <= least_gain) {
            break;
        }
        LocalOptions options{
            before.feasible() ? working_set(line, multipliers) : first_indices(problem.dimensions),
            curvature_at(problem, line, multipliers), least_gain, std::move(multipliers.of_rows)};
        auto [found, last] = solve_locally(problem, along(line, options.values), options);
        // A run that is cut short is usually just outside the constraints.
        if (last.rows[0] < found.rows[0] - least_gain && problem.score(found.rows).feasible()) {
            last = project(problem, last, Point(last.rows.size()), options.values);
            found = problem.is_better(last, found) ? last : found;
        }
        best = std::move(found);
        const Score after = problem.score(best.rows);
        if (!after.feasible() ||
            (before.feasible() && before.objective - after.objective <= least_gain)) {
            break;
        }
    }
    return best;
}

/// Descends in an extended problem, and drops its further values.
Iterate descend_extended(const CubeProblem& problem, const Extended& extended, const Iterate& start,
                         double least_gain) {
    const CubeProblem& wider = extended.problem;
    Point shares = descend_in_rounds(wider, wider.at(extended.start), least_gain).shares;
    shares.resize(problem.dimensions);
    Iterate found = problem.at(std::move(shares));
    return problem.is_better(found, start) ? found : start;
}

Iterate lower_objective(const CubeProblem& problem, Iterate best, double least_gain) {
    if (problem.layout.objective_rows == 1) {
        return descend_in_rounds(problem, std::move(best), least_gain);
    }
    // A ceiling that has fallen by much of its reach needs a new one, on the new scale.
    for (int round = 0; round < most_descent_rounds; ++round) {
        const double reach = ceiling_reach(problem, best);
        const double before = problem.layout.objective(best.rows);
        best = descend_extended(problem, with_ceiling(problem, best, reach), best, least_gain);
        const double change = std::abs(before - problem.layout.objective(best.rows));
        if (change <= std::max(0.9 * reach, least_gain)) {
            break;
        }
    }
    return best;
}

} // namespace

double ceiling_reach(const CubeProblem& problem, const Iterate& sample) {
    const auto [low, high] =
        std::ranges::minmax(std::span(sample.rows).first(problem.layout.objective_rows));
    const double reach = std::max(high - low, 0.01 * std::abs(high));
    return reach > 0 ? reach : 1;
}

std::vector<std::size_t> interior_values(const Point& shares) {
    std::vector<std::size_t> values = first_indices(shares.size());
    std::erase_if(values, [&](std::size_t k) { return shares[k] == 0 || shares[k] == 1; });
    return values;
}

Iterate descend(const CubeProblem& problem, Iterate start, double least_gain) {
    if (start.failed() || problem.dimensions == 0) {
        return start;
    }
    Iterate best = lower_objective(problem, std::move(start), least_gain);
    if (const Score score = problem.score(best.rows); !score.feasible()) {
        best = descend_extended(problem, with_slacks(problem, best), best, problem.tolerance / 10);
        // The slacks hold to the tolerance, and so may leave the constraints just beyond it.
        if (const double miss = problem.score(best.rows).violation;
            miss > 0 && miss < 100 * problem.tolerance) {
            const Iterate mended =
                project(problem, best, Point(best.rows.size()), first_indices(problem.dimensions));
            best = problem.is_better(mended, best) ? mended : best;
        }
        if (problem.score(best.rows).feasible()) {
            best = lower_objective(problem, std::move(best), least_gain);
        }
    }
    return best;
}

Iterate project(const CubeProblem& problem, const Iterate& start, std::span<const double> margins,
                std::vector<std::size_t> values) {
    // With no objective, each step of SLSQP is the shortest that meets the linearised constraints.
    // The few runs that this takes are made even if the budget is spent.
    const EvaluationBudget unlimited{1};
    const std::size_t dropped = problem.layout.objective_rows - 1;
    CubeProblem shifted = problem;
    shifted.budget = &unlimited;
    shifted.layout = {};
    for (const RowLayout::Constraint& constraint : problem.layout.constraints) {
        shifted.layout.add(constraint.count, constraint.is_equality);
    }
    shifted.evaluate = [&](const Points& shares) {
        const Points found = problem.evaluate(shares);
        Points rows(shifted.layout.size(), found.size());
        for (std::size_t i = 0; i < rows.size(); ++i) {
            rows[i][0] = std::isnan(found[i][0]) ? found[i][0] : 0;
            for (std::size_t row = 1; row < rows.dimensions(); ++row) {
                rows[i][row] = found[i][row + dropped] + margins[row + dropped];
            }
        }
        return rows;
    };
    Linearization line = shifted.linearize(start.shares, values);
    if (shifted.score(line.sample.rows).feasible()) {
        return start;
    }
    return problem.at(solve_locally(shifted, std::move(line), {std::move(values)}).best.shares);
}

} // namespace cordon::search
