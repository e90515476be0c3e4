#include "search/gradient/cube_problem.hpp"

#include "search/unit_problem.hpp"

#include <numeric>

namespace cordon::search {
namespace {

/// An adaptive solver's error changes smoothly with the values, except where it takes a step more
/// or less. The usual root of the noise would thus be needlessly long: at 100 times the noise, the
/// rare difference that spans such a change is off by 1%, and all others by about a millionth.
double difference_step_for(double noise) { return std::clamp(100 * noise, 1e-6, 1e-3); }

std::vector<std::size_t> free_indices(std::span<const Range> ranges) {
    std::vector<std::size_t> indices = first_indices(ranges.size());
    std::erase_if(indices, [&](std::size_t k) { return !ranges[k].is_free(); });
    return indices;
}

} // namespace

std::vector<std::size_t> first_indices(std::size_t count) {
    std::vector<std::size_t> indices(count);
    std::iota(indices.begin(), indices.end(), std::size_t{0});
    return indices;
}

Iterate CubeProblem::at(Point shares) const {
    Points one(dimensions);
    one.push_back(shares);
    return {std::move(shares), evaluate(one).copy(0)};
}

Score CubeProblem::score(std::span<const double> rows) const {
    if (std::isnan(rows.front())) {
        return {};
    }
    Score result{layout.objective(rows), 0};
    for (const RowLayout::Constraint& constraint : layout.constraints) {
        const double excess = RowLayout::excess(constraint, rows);
        result.violation += excess > tolerance ? constraint.weight * excess : 0;
    }
    return result;
}

Linearization CubeProblem::linearize(Point shares, std::span<const std::size_t> values,
                                     double direction) const {
    const auto add_step = [&](Points& batch, std::size_t value, double way) {
        const double wanted = shares[value] + way * step;
        batch.push_back(shares);
        batch[batch.size() - 1][value] =
            wanted >= 0 && wanted <= 1 ? wanted : shares[value] - way * step;
    };
    Points batch(dimensions);
    for (const std::size_t value : values) {
        add_step(batch, value, direction);
    }
    batch.push_back(shares);
    const Points rows = evaluate(batch);
    Linearization line{{shares, rows.copy(values.size())}, Points(layout.size(), values.size())};
    if (line.sample.failed()) {
        return line;
    }
    const auto take = [&](std::size_t k, std::span<const double> point,
                          std::span<const double> moved) {
        const double length = point[values[k]] - shares[values[k]];
        for (std::size_t row = 0; row < moved.size() && !std::isnan(moved.front()); ++row) {
            line.slopes[k][row] = (moved[row] - line.sample.rows[row]) / length;
        }
    };
    std::vector<std::size_t> failed;
    Points retries(dimensions);
    for (std::size_t k = 0; k < values.size(); ++k) {
        take(k, batch[k], rows[k]);
        if (std::isnan(rows[k].front())) {
            failed.push_back(k);
            add_step(retries, values[k], -direction);
        }
    }
    if (!failed.empty()) {
        const Points retried = evaluate(retries);
        for (std::size_t i = 0; i < failed.size(); ++i) {
            take(failed[i], retries[i], retried[i]);
        }
    }
    return line;
}

Linearization CubeProblem::linearize(Point shares) const {
    return linearize(std::move(shares), first_indices(dimensions));
}

FreeValues::FreeValues(const SmoothProblem& problem, std::size_t evaluations)
    : problem_(problem), indices_(free_indices(problem.ranges)), budget_{evaluations},
      cube_{.dimensions = indices_.size(),
            .layout = problem.layout,
            .evaluate =
                [this](const Points& shares) {
                    budget_.spent += shares.size();
                    Points values(problem_.ranges.size());
                    for (std::size_t i = 0; i < shares.size(); ++i) {
                        values.push_back(values_at(shares[i]));
                    }
                    return problem_.evaluate(values);
                },
            .budget = &budget_,
            .step = difference_step_for(problem.noise),
            .tolerance = std::clamp(problem.noise, 1e-7, 1e-5)} {}

Point FreeValues::shares_of(std::span<const double> values) const {
    const Point all = search::shares_of(problem_.ranges, values);
    Point shares(indices_.size());
    std::ranges::transform(indices_, shares.begin(), [&](std::size_t k) { return all[k]; });
    return shares;
}

Point FreeValues::values_at(std::span<const double> shares) const {
    Point values(problem_.ranges.size());
    std::ranges::transform(problem_.ranges, values.begin(), &Range::min);
    for (std::size_t k = 0; k < indices_.size(); ++k) {
        values[indices_[k]] = range(k).at(shares[k]);
    }
    return values;
}

} // namespace cordon::search
