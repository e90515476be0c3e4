#include "search/simplex.hpp"

#include <iterator>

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

/// The point `factor` of the way from `from` to `to`.
Point along(Point from, const Point& to, double factor) {
    for (std::size_t k = 0; k < from.size(); ++k) {
        from[k] += factor * (to[k] - from[k]);
    }
    return from;
}

/// Gao and Han's coefficients (2012) follow from this. In two dimensions they are the classic ones.
double inverse_dimension(std::span<const Trial> vertices) {
    return 1 / static_cast<double>(std::max<std::size_t>(vertices.size() - 1, 2));
}

} // namespace

Simplex::Simplex(const Trial& start, std::span<const double> steps, std::size_t evaluations,
                 const Score& enough)
    : vertices_{start}, evaluations_left_(evaluations), enough_(enough) {
    for (std::size_t k = 0; k < steps.size(); ++k) {
        if (steps[k] > 0) {
            pending_.emplace_back(start.shares)[k] +=
                start.shares[k] + steps[k] <= 1 ? steps[k] : -steps[k];
        }
    }
}

Trial Simplex::best() const { return {folded(vertices_[0].shares), vertices_[0].score}; }

void Simplex::propose(Points& batch) const {
    for (const Point& vertex : pending_) {
        batch.push_back(folded(vertex));
    }
}

void Simplex::learn(std::span<const Score> scores) {
    evaluations_left_ -= std::min(evaluations_left_, scores.size());
    std::vector<Trial> tried;
    for (const Score& score : scores) {
        tried.push_back({std::move(pending_[tried.size()]), score});
    }
    pending_.clear();
    if (vertices_.size() == 1) {
        std::ranges::move(tried, std::back_inserter(vertices_));
    } else if (!replace_worst(tried)) {
        shrink();
        return;
    }
    std::ranges::stable_sort(vertices_, better, &Trial::score);
    const bool collapsed = std::ranges::all_of(vertices_, [&](const Trial& vertex) {
        return squared_distance(vertex.shares, vertices_[0].shares) < smallest_edge * smallest_edge;
    });
    if (!collapsed && evaluations_left_ > 0 && better(enough_, vertices_[0].score)) {
        plan_moves();
    }
}

/// Reflection, expansion and both contractions at once, since four lanes cost what one does.
void Simplex::plan_moves() {
    Point centre = vertices_[0].shares;
    for (std::size_t i = 1; i + 1 < vertices_.size(); ++i) {
        centre = along(std::move(centre), vertices_[i].shares, 1 / static_cast<double>(i + 1));
    }
    const double inverse = inverse_dimension(vertices_);
    const double contraction = 0.75 - inverse / 2;
    for (const double factor : {-1.0, -1 - 2 * inverse, -contraction, contraction}) {
        pending_.push_back(along(centre, vertices_.back().shares, factor));
    }
}

/// False if no move is good enough.
bool Simplex::replace_worst(std::span<const Trial> moves) {
    Trial& worst = vertices_.back();
    const Trial& reflected = moves[0];
    const bool outside = better(reflected.score, worst.score);
    if (better(reflected.score, vertices_[0].score)) {
        worst = better(moves[1].score, reflected.score) ? moves[1] : reflected;
    } else if (better(reflected.score, vertices_[vertices_.size() - 2].score)) {
        worst = reflected;
    } else if (outside && !better(reflected.score, moves[2].score)) {
        worst = moves[2];
    } else if (!outside && better(moves[3].score, worst.score)) {
        worst = moves[3];
    } else {
        return false;
    }
    return true;
}

void Simplex::shrink() {
    const double factor = 1 - inverse_dimension(vertices_);
    for (const Trial& vertex : std::span(vertices_).subspan(1)) {
        pending_.push_back(along(vertices_[0].shares, vertex.shares, factor));
    }
    vertices_.resize(1);
}

Trial descend_simplex(UnitProblem& problem, const Trial& start, std::span<const double> steps,
                      std::size_t evaluations) {
    Simplex simplex(start, steps, evaluations);
    while (!simplex.finished()) {
        advance(problem, std::span<Simplex>(&simplex, 1));
    }
    return simplex.best();
}

} // namespace cordon::search
