#include "search/gradient/reformulation.hpp"

namespace cordon::search {
namespace {

/// Runs the part of each point that `inner` knows. `write(further values, inner's rows, rows)`
/// then makes the rows of each that did not fail.
template <class Write>
CubeProblem extend(const CubeProblem& inner, std::size_t further, RowLayout layout, Write write) {
    CubeProblem outer = inner;
    outer.dimensions += further;
    outer.layout = std::move(layout);
    outer.evaluate = [&inner, write, width = outer.layout.size()](const Points& shares) {
        Points known(inner.dimensions);
        for (std::size_t i = 0; i < shares.size(); ++i) {
            known.push_back(shares[i].first(inner.dimensions));
        }
        const Points found = inner.evaluate(known);
        Points rows(width, shares.size(), std::numeric_limits<double>::quiet_NaN());
        for (std::size_t i = 0; i < shares.size(); ++i) {
            if (!std::isnan(found[i].front())) {
                write(shares[i].subspan(inner.dimensions), found[i], rows[i]);
            }
        }
        return rows;
    };
    return outer;
}

} // namespace

Grouping Grouping::of_each(std::span<const std::size_t> values, Point held) {
    Grouping grouping{{}, std::move(held)};
    for (const std::size_t value : values) {
        grouping.groups.push_back({value});
    }
    return grouping;
}

Point Grouping::expand(std::span<const double> shares) const {
    Point whole = held;
    for (std::size_t group = 0; group < groups.size(); ++group) {
        for (const std::size_t value : groups[group]) {
            whole[value] = shares[group];
        }
    }
    return whole;
}

Point Grouping::contract(std::span<const double> whole) const {
    Point shares;
    for (const std::vector<std::size_t>& group : groups) {
        // Taken from the first value, the mean of equal ones is exact.
        const double first = whole[group.front()];
        double sum = 0;
        for (const std::size_t value : group) {
            sum += whole[value] - first;
        }
        shares.push_back(first + sum / static_cast<double>(group.size()));
    }
    return shares;
}

CubeProblem Grouping::apply(const CubeProblem& whole) const {
    CubeProblem grouped = whole;
    grouped.dimensions = groups.size();
    grouped.evaluate = [this, &whole](const Points& shares) {
        Points points(whole.dimensions);
        for (std::size_t i = 0; i < shares.size(); ++i) {
            points.push_back(expand(shares[i]));
        }
        return whole.evaluate(points);
    };
    return grouped;
}

Extended with_ceiling(const CubeProblem& problem, const Iterate& start, double reach) {
    const std::size_t count = problem.layout.objective_rows;
    RowLayout layout;
    for (const RowLayout::Constraint& constraint : problem.layout.constraints) {
        layout.add(constraint.count, constraint.is_equality);
    }
    layout.add(count, false);
    const double middle = problem.layout.objective(start.rows);
    const auto write = [=](std::span<const double> further, std::span<const double> found,
                           std::span<double> rows) {
        const double ceiling = middle + (2 * further[0] - 1) * reach;
        rows[0] = ceiling;
        std::ranges::copy(found.subspan(count), rows.subspan(1).begin());
        std::ranges::transform(found.first(count), rows.last(count).begin(),
                               [&](double row) { return (row - ceiling) / reach; });
    };
    Point shares = start.shares;
    shares.push_back(0.5);
    return {extend(problem, 1, std::move(layout), write), std::move(shares)};
}

Extended with_slacks(const CubeProblem& problem, const Iterate& start) {
    const std::vector<RowLayout::Constraint>& constraints = problem.layout.constraints;
    double most = 0;
    for (const RowLayout::Constraint& constraint : constraints) {
        most += 2 * std::max(RowLayout::excess(constraint, start.rows), 0.0);
    }
    RowLayout layout;
    Point shares = start.shares;
    for (const RowLayout::Constraint& constraint : constraints) {
        layout.add(constraint.is_equality ? 2 : constraint.count, false);
        shares.push_back(std::clamp(RowLayout::excess(constraint, start.rows) / most, 0.0, 1.0));
    }
    const auto write = [&constraints, most](std::span<const double> slacks,
                                            std::span<const double> found, std::span<double> rows) {
        std::size_t next = 1;
        rows[0] = 0;
        for (std::size_t k = 0; k < constraints.size(); ++k) {
            const double slack = most * slacks[k];
            rows[0] += constraints[k].weight * slack;
            for (const double row : found.subspan(constraints[k].first, constraints[k].count)) {
                rows[next++] = row - slack;
                if (constraints[k].is_equality) {
                    rows[next++] = -row - slack;
                }
            }
        }
    };
    return {extend(problem, constraints.size(), std::move(layout), write), std::move(shares)};
}

} // namespace cordon::search
