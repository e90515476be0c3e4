#include "search/simplex.hpp"

namespace cordon::search {
namespace {

constexpr double smallest_edge = 1e-12;

/// Vertices may leave the cube, and are scored at their mirror images in it. Moving them onto a
/// face would flatten the simplex, which could then never leave that face.
Point folded(Point shares) {
    for (double& share : shares) {
        share = std::abs(std::remainder(share, 2.0));
    }
    return shares;
}

std::vector<Trial> evaluate(UnitProblem& problem, std::vector<Point> vertices) {
    Points batch(problem.dimensions());
    for (const Point& vertex : vertices) {
        batch.push_back(folded(vertex));
    }
    std::vector<Trial> trials;
    for (const Score& score : problem.evaluate(batch)) {
        trials.push_back({std::move(vertices[trials.size()]), score});
    }
    return trials;
}

/// The point `factor` of the way from `from` to `to`.
Point along(Point from, const Point& to, double factor) {
    for (std::size_t k = 0; k < from.size(); ++k) {
        from[k] += factor * (to[k] - from[k]);
    }
    return from;
}

/// Replaces the worst vertex of a sorted simplex, or else shrinks it.
void step(UnitProblem& problem, std::vector<Trial>& simplex) {
    const std::size_t n = simplex.size() - 1;
    Point centre = simplex[0].shares;
    for (std::size_t i = 1; i < n; ++i) {
        centre = along(std::move(centre), simplex[i].shares, 1 / static_cast<double>(i + 1));
    }
    // Gao and Han's coefficients (2012), which are the classic ones in two dimensions.
    const double inverse = 1 / static_cast<double>(std::max<std::size_t>(n, 2));
    const double contraction = 0.75 - inverse / 2;
    Trial& worst = simplex.back();
    const auto move = [&](double factor) { return along(centre, worst.shares, factor); };

    // All four moves are tried at once, since a batch of four costs what one point does.
    const std::vector<Trial> tried = evaluate(
        problem, {move(-1), move(-1 - 2 * inverse), move(-contraction), move(contraction)});
    const Trial& reflected = tried[0];
    const bool outside = better(reflected.score, worst.score);
    if (better(reflected.score, simplex[0].score)) {
        worst = better(tried[1].score, reflected.score) ? tried[1] : reflected;
    } else if (better(reflected.score, simplex[n - 1].score)) {
        worst = reflected;
    } else if (outside && !better(reflected.score, tried[2].score)) {
        worst = tried[2];
    } else if (!outside && better(tried[3].score, worst.score)) {
        worst = tried[3];
    } else {
        std::vector<Point> shrunk;
        for (std::size_t i = 1; i <= n; ++i) {
            shrunk.push_back(along(simplex[0].shares, simplex[i].shares, 1 - inverse));
        }
        std::ranges::move(evaluate(problem, std::move(shrunk)), simplex.begin() + 1);
    }
}

} // namespace

Trial descend_simplex(UnitProblem& problem, const Trial& start, std::span<const double> steps,
                      std::size_t evaluations, const Score& enough) {
    const std::size_t end = problem.spent() + evaluations;
    std::vector<Point> corners;
    for (std::size_t k = 0; k < steps.size(); ++k) {
        if (steps[k] > 0) {
            corners.emplace_back(start.shares)[k] +=
                start.shares[k] + steps[k] <= 1 ? steps[k] : -steps[k];
        }
    }
    std::vector<Trial> simplex = evaluate(problem, std::move(corners));
    simplex.insert(simplex.begin(), start);
    while (true) {
        std::ranges::stable_sort(simplex, better, &Trial::score);
        const bool collapsed = std::ranges::all_of(simplex, [&](const Trial& vertex) {
            return squared_distance(vertex.shares, simplex[0].shares) <
                   smallest_edge * smallest_edge;
        });
        if (collapsed || problem.spent() >= end || !better(enough, simplex[0].score)) {
            return {folded(simplex[0].shares), simplex[0].score};
        }
        step(problem, simplex);
    }
}

} // namespace cordon::search
