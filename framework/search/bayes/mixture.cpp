#include "search/bayes/mixture.hpp"

#include "search/gamma_draw.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include <numbers>

namespace cordon::search {
namespace {

double chi_squared(Random& random, double freedom) { return 2 * draw_gamma(random, freedom / 2); }

/// `shares` sum to 1.
std::size_t pick_share(Random& random, std::span<const double> shares) {
    double left = random.uniform();
    std::size_t index = 0;
    while (index + 1 < shares.size() && (left -= shares[index]) >= 0) {
        ++index;
    }
    return index;
}

/// The inverse of Bump::whiten, in place.
void colour(const Bump& bump, std::span<double> point) {
    const std::size_t size = point.size();
    for (std::size_t column = size; column-- > 0;) {
        const double* const factor = &bump.factor[column * size];
        const double unit = point[column];
        point[column] = bump.mean[column] + factor[column] * unit;
        for (std::size_t row = column + 1; row < size; ++row) {
            point[row] += factor[row] * unit;
        }
    }
}

} // namespace

double Bump::log_height() const {
    double sum = 0;
    for (std::size_t k = 0; k < mean.size(); ++k) {
        sum -= std::log(factor[k * mean.size() + k] * std::sqrt(2 * std::numbers::pi));
    }
    return sum;
}

double Bump::whiten(std::span<const double> point, std::span<double> whitened) const {
    const std::size_t size = mean.size();
    std::ranges::transform(point, mean, whitened.begin(), std::minus{});
    double squares = 0;
    for (std::size_t column = 0; column < size; ++column) {
        const double* const entries = &factor[column * size];
        const double unit = whitened[column] /= entries[column];
        squares += unit * unit;
        for (std::size_t row = column + 1; row < size; ++row) {
            whitened[row] -= entries[row] * unit;
        }
    }
    return squares;
}

// Tails that are lighter than the target's would trap a chain. With many values, however, a t of
// few degrees of freedom puts most draws at a distance where a normal target has none.
Mixture::Mixture(Bend bend, std::vector<Bump> bumps, std::span<const Bump> unbent)
    : bend_(std::move(bend)), bumps_(std::move(bumps)), bent_(bumps_.size()),
      freedom_(4 + static_cast<double>(bumps_.front().mean.size()) / 2) {
    const double half = static_cast<double>(bumps_.front().mean.size()) / 2;
    const double over_normal = boost::math::lgamma(freedom_ / 2 + half) -
                               boost::math::lgamma(freedom_ / 2) - half * std::log(freedom_ / 2);
    bumps_.insert(bumps_.end(), unbent.begin(), unbent.end());
    double total = 0;
    for (const Bump& bump : bumps_) {
        total += std::exp(bump.log_weight);
    }
    for (const Bump& bump : bumps_) {
        weights_.push_back(std::exp(bump.log_weight) / total);
        log_peaks_.push_back(std::log(weights_.back()) + bump.log_height() + over_normal);
    }
}

void Mixture::measure(std::span<const double> point, Density& density) const {
    const double power = (freedom_ + static_cast<double>(point.size())) / 2;
    density.shares.resize(bumps_.size());
    density.scratch.resize(point.size());
    density.straight.assign(point.begin(), point.end());
    bend_.straighten(density.straight);
    for (std::size_t k = 0; k < bumps_.size(); ++k) {
        const double squares =
            bumps_[k].whiten(k < bent_ ? density.straight : point, density.scratch);
        density.shares[k] = log_peaks_[k] - power * std::log(1 + squares / freedom_);
    }
    const double highest = std::ranges::max(density.shares);
    double sum = 0;
    for (double& share : density.shares) {
        sum += share = std::exp(share - highest);
    }
    for (double& share : density.shares) {
        share /= sum;
    }
    density.log = highest + std::log(sum);
}

void Mixture::draw(Random& random, std::span<double> point) const {
    const std::size_t k = pick_share(random, weights_);
    const double spread = std::sqrt(freedom_ / chi_squared(random, freedom_));
    std::ranges::generate(point, [&] { return spread * random.normal(); });
    colour(bumps_[k], point);
    if (k < bent_) {
        bend_.restore(point);
    }
}

void Mixture::step(Random& random, std::span<const double> from, const Density& density,
                   double size, std::span<double> to) const {
    const std::size_t k = pick_share(random, density.shares);
    // A t is a normal distribution of uncertain spread. This draws the spread given the point.
    const double squares = bumps_[k].whiten(k < bent_ ? density.straight : from, to);
    const double spread = std::sqrt(
        (freedom_ + squares) / chi_squared(random, freedom_ + static_cast<double>(from.size())));
    const double kept = std::sqrt(1 - size * size);
    for (double& unit : to) {
        unit = kept * unit + size * spread * random.normal();
    }
    colour(bumps_[k], to);
    if (k < bent_) {
        bend_.restore(to);
    }
}

} // namespace cordon::search
