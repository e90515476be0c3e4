#include "search/gradient/smooth_optimum.hpp"

#include "search/gradient/descent.hpp"
#include "search/gradient/gradient_search.hpp"
#include "search/gradient/jumps.hpp"
#include "search/random.hpp"

namespace cordon::search {
namespace {

/// As in `follow_ties`, a value walks in twentieths of its range, and two steps make it loose.
constexpr double tie_step = 0.05;
/// Up to so many values, each gets its descents. Of more, one does.
constexpr std::size_t most_walked_values = 8;
/// How closely slopes and prices must agree. A search that only ranks ends about this near.
constexpr double slope_agreement = 0.02;

Extended with_one_objective(const CubeProblem& problem, Point shares) {
    if (problem.layout.objective_rows == 1) {
        return {problem, std::move(shares)};
    }
    const Iterate sample = problem.at(std::move(shares));
    return with_ceiling(problem, sample, ceiling_reach(problem, sample));
}

} // namespace

struct SmoothOptimum::Walk {
    std::size_t value;
    double step;
    double reached;
    /// What the step that ended it would cost at the constraints' prices.
    double cost = std::numeric_limits<double>::infinity();

    bool is_at_end() const { return step < 0 ? reached <= 0 : reached >= 1; }
    double next() const { return std::clamp(reached + step, 0.0, 1.0); }
};

SmoothOptimum::SmoothOptimum(const SmoothProblem& problem, const Point& point)
    : problem_(problem), free_(problem, default_gradient_evaluations(problem.ranges.size())),
      single_(with_one_objective(free_.cube(), free_.shares_of(point))),
      line_(single_.problem.linearize(single_.start)),
      multipliers_(fit_multipliers(single_.problem.layout, line_)) {}

Point SmoothOptimum::slopes() const {
    // Under a ceiling, they are those of the rows that hold it up.
    const RowLayout::Constraint weighed = single_.problem.dimensions > free_.cube().dimensions
                                              ? single_.problem.layout.constraints.back()
                                              : RowLayout::Constraint{0, 0};
    Point slopes(problem_.ranges.size());
    for (std::size_t k = 0; k < free_.indices().size(); ++k) {
        double slope = line_.slopes[k][0];
        for (std::size_t row = weighed.first; row < weighed.first + weighed.count; ++row) {
            slope += multipliers_.of_rows[row] * line_.slopes[k][row];
        }
        slopes[free_.indices()[k]] = slope;
    }
    return slopes;
}

bool SmoothOptimum::is_balanced(const Multipliers& multipliers, double slack) const {
    double unbalanced = 0;
    double whole = 0;
    for (std::size_t k = 0; k < free_.cube().dimensions; ++k) {
        const double pull = std::abs(multipliers.reduced[k] - line_.slopes[k][0]);
        const bool is_free = multipliers.unbalanced[k] != 0;
        unbalanced += std::abs(multipliers.unbalanced[k]);
        whole += is_free ? std::max(pull, std::abs(line_.slopes[k][0])) : 0;
    }
    // The slope along a ceiling is balanced only if the objective's rows share all its weight.
    const bool holds_ceiling =
        single_.problem.dimensions == free_.cube().dimensions ||
        std::abs(multipliers.unbalanced.back()) <=
            slope_agreement * line_.slopes[single_.problem.dimensions - 1][0];
    return holds_ceiling && (nudge * unbalanced <= slack || unbalanced <= slope_agreement * whole);
}

bool SmoothOptimum::jumps_nearby() const {
    constexpr std::size_t lines = 4;
    const std::size_t n = free_.cube().dimensions;
    Points from(n, lines);
    Points to(n, lines);
    Random random(1);
    for (std::size_t i = 0; i < lines; ++i) {
        for (std::size_t k = 0; k < n; ++k) {
            const double move = random.uniform() < 0.5 ? -tie_step : tie_step;
            from[i][k] = std::clamp(single_.start[k] - move, 0.0, 1.0);
            to[i][k] = std::clamp(single_.start[k] + move, 0.0, 1.0);
        }
    }
    return find_jump(free_.cube(), from, to, problem_.noise).has_value();
}

std::vector<ShadowPrice> SmoothOptimum::prices_from(const Multipliers& multipliers) const {
    std::vector<ShadowPrice> prices(problem_.layout.constraints.size());
    for (std::size_t k = 0; k < prices.size(); ++k) {
        const RowLayout::Constraint& constraint = single_.problem.layout.constraints[k];
        for (std::size_t row = constraint.first; row < constraint.first + constraint.count; ++row) {
            prices[k].binds = prices[k].binds || constraint.is_equality || is_binding(line_, row);
            prices[k].gain += multipliers.of_rows[row];
        }
    }
    return prices;
}

std::optional<std::vector<ShadowPrice>> SmoothOptimum::shadow_prices(double slack) const {
    if (line_.sample.failed() || !is_stationary(slack)) {
        return std::nullopt;
    }
    const std::vector<std::size_t> interior = interior_values(single_.start);
    const Linearization backward = single_.problem.linearize(single_.start, interior, -1);
    Linearization other_side = line_;
    for (std::size_t i = 0; i < interior.size(); ++i) {
        std::ranges::copy(backward.slopes[i], other_side.slopes[interior[i]].begin());
    }
    const Multipliers others = fit_multipliers(single_.problem.layout, other_side);
    std::vector<ShadowPrice> prices = prices_from(multipliers_);
    const auto agree = [&](const ShadowPrice& a, const ShadowPrice& b) {
        return std::abs(a.gain - b.gain) <= slope_agreement * std::abs(a.gain) + slack;
    };
    if (!is_balanced(others, slack) || !std::ranges::equal(prices, prices_from(others), agree)) {
        return std::nullopt;
    }
    // Constraints that bind alike share a multiplier, but to ease one alone gains nothing.
    const bool are_several = std::ranges::count(prices, true, &ShadowPrice::binds) > 1;
    for (std::size_t k = 0; k < prices.size() && are_several; ++k) {
        const RowLayout::Constraint& constraint = single_.problem.layout.constraints[k];
        if (prices[k].gain > 0 && !constraint.is_equality && is_redundant(constraint)) {
            prices[k].gain = 0;
        }
    }
    return prices;
}

std::optional<std::vector<ShadowPrice>> SmoothOptimum::measured_prices(double slack) const {
    constexpr double move = 0.002; // As a share of the limit.
    constexpr double agreement = 0.25;
    const CubeProblem& cube = free_.cube();
    const Point centre(single_.start.begin(),
                       single_.start.begin() + static_cast<std::ptrdiff_t>(cube.dimensions));
    const auto gain_by = [&](const RowLayout::Constraint& constraint, double ease) {
        CubeProblem eased = cube;
        eased.evaluate = [&](const Points& shares) {
            Points rows = cube.evaluate(shares);
            for (std::size_t i = 0; i < rows.size(); ++i) {
                for (double& row : rows[i].subspan(constraint.first, constraint.count)) {
                    row -= ease;
                }
            }
            return rows;
        };
        const Score found = eased.score(descend(eased, eased.at(centre), slack / 100).rows);
        return found.feasible() && !cube.budget->is_spent()
                   ? (line_.sample.rows[0] - found.objective) / ease
                   : std::numeric_limits<double>::quiet_NaN();
    };
    std::vector<ShadowPrice> prices = prices_from(multipliers_);
    for (std::size_t k = 0; k < prices.size(); ++k) {
        if (prices[k].binds) {
            const double up = gain_by(cube.layout.constraints[k], move);
            const double down = gain_by(cube.layout.constraints[k], -move);
            prices[k].gain = (up + down) / 2;
            if (!(std::abs(up - down) <= agreement * std::abs(prices[k].gain))) {
                return std::nullopt;
            }
        }
    }
    return prices;
}

bool SmoothOptimum::is_redundant(const RowLayout::Constraint& constraint) const {
    Linearization without = line_;
    Point pull(line_.slopes.size());
    for (std::size_t row = constraint.first; row < constraint.first + constraint.count; ++row) {
        without.sample.rows[row] = -std::numeric_limits<double>::infinity();
        for (const std::size_t k : interior_values(single_.start)) {
            pull[k] += multipliers_.of_rows[row] * line_.slopes[k][row];
        }
    }
    const Point left = fit_multipliers(single_.problem.layout, without).unbalanced;
    return squared_distance(left, multipliers_.unbalanced) <=
           slope_agreement * slope_agreement * squared_distance(pull, Point(pull.size()));
}

bool SmoothOptimum::is_tie(std::span<const double> rows, double slack) const {
    const Score score = free_.cube().score(rows);
    return score.feasible() && score.objective <= line_.sample.rows[0] + slack;
}

void SmoothOptimum::walk_alone(std::vector<Walk>& walks, double slack) const {
    const CubeProblem& cube = free_.cube();
    const std::span<const double> centre = std::span(single_.start).first(cube.dimensions);
    std::vector<Walk*> walking;
    for (Walk& walk : walks) {
        // The slope of the Lagrangian is a cost that no other value can make up for.
        const bool is_on_bound = std::min(walk.reached, 1 - walk.reached) < bound_reach;
        if (!walk.is_at_end() &&
            !(is_on_bound && multipliers_.reduced[walk.value] * walk.step > slack)) {
            walking.push_back(&walk);
        }
    }
    const std::size_t first_constraint = cube.layout.objective_rows;
    while (!walking.empty()) {
        Points batch(cube.dimensions);
        for (const Walk* walk : walking) {
            batch.push_back(centre);
            batch[batch.size() - 1][walk->value] = walk->next();
        }
        const Points rows = cube.evaluate(batch);
        std::vector<Walk*> going_on;
        for (std::size_t i = 0; i < walking.size(); ++i) {
            Walk& walk = *walking[i];
            if (is_tie(rows[i], slack)) {
                walk.reached = walk.next();
                if (!walk.is_at_end()) {
                    going_on.push_back(&walk);
                }
            } else if (!std::isnan(rows[i][0])) {
                walk.cost = cube.layout.objective(rows[i]);
                for (std::size_t row = first_constraint; row < rows.dimensions(); ++row) {
                    walk.cost += multipliers_.of_rows[row - first_constraint + 1] * rows[i][row];
                }
            }
        }
        walking = std::move(going_on);
    }
}

void SmoothOptimum::walk_with_others(Walk& walk, double slack) const {
    const CubeProblem& cube = free_.cube();
    std::vector<std::size_t> others = working_set(line_, multipliers_);
    std::erase_if(others, [&](std::size_t k) { return k == walk.value || k >= cube.dimensions; });
    Point shares = single_.start;
    shares.resize(cube.dimensions);
    while (!walk.is_at_end() && !cube.budget->is_spent()) {
        shares[walk.value] = walk.next();
        const Grouping held = Grouping::of_each(others, shares);
        const CubeProblem rest = held.apply(cube);
        const Iterate found = descend(rest, rest.at(held.contract(shares)), slack / 4);
        if (!is_tie(found.rows, slack)) {
            return;
        }
        shares = held.expand(found.shares);
        walk.reached = shares[walk.value];
    }
}

std::vector<Trust::Value> SmoothOptimum::ties(double slack) const {
    const std::size_t n = free_.cube().dimensions;
    std::vector<Walk> walks;
    for (std::size_t k = 0; k < n; ++k) {
        walks.push_back({k, -tie_step, single_.start[k]});
        walks.push_back({k, tie_step, single_.start[k]});
    }
    walk_alone(walks, slack);
    const auto cost_of = [&](std::size_t k) {
        return std::min(walks[2 * k].cost, walks[2 * k + 1].cost);
    };
    std::vector<std::size_t> open = first_indices(n);
    std::erase_if(open, [&](std::size_t k) { return std::isinf(cost_of(k)); });
    std::ranges::stable_sort(open, {}, cost_of);
    const bool are_few = open.size() <= most_walked_values;
    const std::size_t walked = are_few ? open.size() : 1;
    for (const std::size_t k : std::span(open).first(walked)) {
        for (Walk& walk : std::span(walks).subspan(2 * k, 2)) {
            if (!std::isinf(walk.cost) && (are_few || walk.cost == cost_of(k))) {
                walk_with_others(walk, slack);
            }
        }
    }

    std::vector<Trust::Value> values(problem_.ranges.size());
    for (std::size_t k = 0; k < n; ++k) {
        const double low = walks[2 * k].reached;
        const double high = walks[2 * k + 1].reached;
        values[free_.indices()[k]] = {.on_bound = std::min(single_.start[k], 1 - single_.start[k]) <
                                                  bound_reach,
                                      .loose = high - low > 0.099,
                                      .from = free_.range(k).at(low),
                                      .to = free_.range(k).at(high)};
    }
    for (const std::size_t k : std::span(open).subspan(are_few ? walked : 0)) {
        Trust::Value& value = values[free_.indices()[k]];
        value.is_undecided = !value.loose;
    }
    return values;
}

} // namespace cordon::search
