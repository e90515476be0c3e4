#include "search/strategy.hpp"

#include <numeric>

namespace cordon::search {
namespace {

/// The strategy roams an unbounded space, which is folded onto the unit interval. The fold is
/// rounded over this margin, so that an optimum on a bound becomes a smooth minimum.
constexpr double margin = 0.02;

double fold(double x) {
    const double inside = std::abs(std::remainder(x + margin, 2 + 4 * margin));
    const double from_end = std::min(inside, 1 + 2 * margin - inside);
    const double share =
        from_end < 2 * margin ? from_end * from_end / (4 * margin) : from_end - margin;
    return inside == from_end ? share : 1 - share;
}

double unfold(double share) {
    const double from_end = std::min(share, 1 - share);
    const double x = from_end < margin ? std::sqrt(4 * margin * from_end) - margin : from_end;
    return share == from_end ? x : 1 - x;
}

double dot(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Equal but for the noise of a solver.
bool level(const Score& a, const Score& b) {
    if (a.failed() || b.failed()) {
        return a.failed() && b.failed();
    }
    const auto close = [](double x, double y) {
        return x == y || std::abs(x - y) <= 1e-9 * std::min(std::abs(x), std::abs(y));
    };
    return close(a.objective, b.objective) && close(a.violation, b.violation);
}

} // namespace

Strategy::Strategy(Trial start, double step, std::size_t offspring)
    : best_(std::move(start)), mean_(best_.shares), step_(step), shape_(mean_.size(), mean_.size()),
      path_(mean_.size()), normals_(mean_.size(), offspring), moves_(normals_),
      weights_(offspring / 2) {
    for (std::size_t k = 0; k < mean_.size(); ++k) {
        mean_[k] = unfold(mean_[k]);
        shape_[k][k] = 1;
    }
    for (std::size_t i = 0; i < weights_.size(); ++i) {
        weights_[i] = std::log(static_cast<double>(offspring + 1) / static_cast<double>(2 * i + 2));
    }
    const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (double& weight : weights_) {
        weight /= total;
    }
    effective_parents_ = 1 / dot(weights_, weights_);
}

double Strategy::reach() const {
    double widest = 0;
    for (std::size_t k = 0; k < mean_.size(); ++k) {
        widest = std::max(widest, dot(shape_[k], shape_[k]));
    }
    return step_ * std::sqrt(widest);
}

bool Strategy::finished() const {
    const double now = reach();
    return level_generations_ >= 3 || !(now > 1e-8 && now < 1e3);
}

Point Strategy::point(std::size_t child) const {
    Point shares(mean_.size());
    for (std::size_t k = 0; k < shares.size(); ++k) {
        shares[k] = fold(mean_[k] + step_ * moves_[child][k]);
    }
    return shares;
}

void Strategy::propose(Random& random, Points& batch) {
    for (std::size_t child = 0; child < offspring(); ++child) {
        std::ranges::generate(normals_[child], [&] { return random.normal(); });
        for (std::size_t k = 0; k < mean_.size(); ++k) {
            moves_[child][k] = dot(shape_[k], normals_[child]);
        }
        batch.push_back(point(child));
    }
}

void Strategy::learn(std::span<const Score> scores) {
    std::vector<std::size_t> ranking(scores.size());
    std::iota(ranking.begin(), ranking.end(), std::size_t{0});
    std::ranges::stable_sort(ranking, better, [&](std::size_t i) { return scores[i]; });
    const Score& first = scores[ranking.front()];
    if (better(first, best_.score)) {
        best_ = {point(ranking.front()), first};
    }
    const bool flat = level(first, scores[ranking[weights_.size()]]);
    level_generations_ = flat ? level_generations_ + 1 : 0;
    adapt(ranking);
}

void Strategy::adapt(std::span<const std::size_t> ranking) {
    const std::size_t size = mean_.size();
    const auto n = static_cast<double>(size);
    const double mu = effective_parents_;
    const double path_rate = (mu + 2) / (mu + n + 5);
    const double rank_one = 2 / ((n + 1.3) * (n + 1.3) + mu);
    const double rank_mu =
        std::min(1 - rank_one, 2 * (mu - 1.75 + 1 / mu) / ((n + 2) * (n + 2) + mu));

    for (std::size_t k = 0; k < size; ++k) {
        path_[k] *= 1 - path_rate;
        for (std::size_t i = 0; i < weights_.size(); ++i) {
            mean_[k] += step_ * weights_[i] * moves_[ranking[i]][k];
            path_[k] +=
                std::sqrt(mu * path_rate * (2 - path_rate)) * weights_[i] * normals_[ranking[i]][k];
        }
    }
    for (std::size_t k = 0; k < size; ++k) {
        const double path_move = dot(shape_[k], path_);
        for (std::size_t j = 0; j < size; ++j) {
            double selected = 0;
            for (std::size_t i = 0; i < weights_.size(); ++i) {
                selected += weights_[i] * moves_[ranking[i]][k] * normals_[ranking[i]][j];
            }
            shape_[k][j] += (rank_one * (path_move * path_[j] - shape_[k][j]) +
                             rank_mu * (selected - shape_[k][j])) /
                            2;
        }
    }
    // A path longer than a random walk's means that the steps are too short.
    const double random_length = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    const double damping = 1 + path_rate + 2 * std::max(0.0, std::sqrt((mu - 1) / (n + 1)) - 1);
    step_ *= std::exp(
        std::min(1.0, path_rate / damping * (std::sqrt(dot(path_, path_)) / random_length - 1)));
}

} // namespace cordon::search
