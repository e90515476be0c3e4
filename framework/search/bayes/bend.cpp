#include "search/bayes/bend.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <array>
#include <numeric>

namespace cordon::search {
namespace {

/// The terms of the polynomials, built up an axis at a time, so that those of the leading axes are
/// always the first.
class PolynomialTerms {
public:
    /// The terms grow as the square of this, and a sample of a thousand cannot fit many more.
    static constexpr std::size_t most_axes = 12;
    static constexpr std::size_t count_for(std::size_t axes) { return 1 + axes * (axes + 5) / 2; }

    void add_axis(double place) {
        if (axes_ == most_axes) {
            return;
        }
        // Beyond three standard deviations, where few points guide the fit, products grow linearly.
        const double soft = softened_[axes_++] =
            place / std::sqrt(std::sqrt(1 + place * place / 9));
        terms_[count_++] = place;
        terms_[count_++] = soft * soft * soft;
        for (std::size_t other = 0; other < axes_; ++other) {
            terms_[count_++] = soft * softened_[other];
        }
    }
    std::span<const double> all() const { return {terms_.data(), count_}; }

private:
    std::array<double, most_axes> softened_{};
    std::array<double, 1 + most_axes*(most_axes + 5) / 2> terms_{1};
    std::size_t axes_ = 0;
    std::size_t count_ = 1;
};

/// A column for each particle.
Eigen::MatrixXd offsets_from(const Point& centre, std::span<const Particle> particles) {
    Eigen::MatrixXd offsets(std::ssize(centre), std::ssize(particles));
    for (Eigen::Index i = 0; i < offsets.cols(); ++i) {
        std::ranges::transform(particles[i].at, centre, offsets.col(i).data(), std::minus{});
    }
    return offsets;
}

/// A column for each column of `places`. The last axis predicts no other.
Eigen::MatrixXd terms_of(const Eigen::MatrixXd& places) {
    const std::size_t axes = std::min<std::size_t>(places.rows() - 1, PolynomialTerms::most_axes);
    Eigen::MatrixXd terms(PolynomialTerms::count_for(axes), places.cols());
    for (Eigen::Index i = 0; i < places.cols(); ++i) {
        PolynomialTerms own;
        for (const double place : std::span(places.col(i).data(), axes)) {
            own.add_axis(place);
        }
        std::ranges::copy(own.all(), terms.col(i).data());
    }
    return terms;
}

} // namespace

Bend::Bend(std::span<const Particle> sample, std::span<const Particle> held_out)
    : centre_(sample.front().at.size()), to_axes_(centre_.size(), centre_.size()),
      from_axes_(to_axes_) {
    const auto count = static_cast<double>(sample.size());
    const auto size = std::ssize(centre_);
    Eigen::Map<Eigen::VectorXd>(centre_.data(), size) =
        offsets_from(centre_, sample).rowwise().mean();
    const Eigen::MatrixXd offsets = offsets_from(centre_, sample);
    const Eigen::MatrixXd covariance = offsets * offsets.transpose() / count;
    const Eigen::VectorXd spreads = covariance.diagonal().cwiseSqrt();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(
        Eigen::MatrixXd(covariance.cwiseQuotient(spreads * spreads.transpose())));
    if (axes.info() != Eigen::Success || !(axes.eigenvalues()[0] > 1e-12)) {
        return; // The points lie in a plane.
    }
    for (Eigen::Index axis = 0; axis < size; ++axis) {
        const double length = std::sqrt(axes.eigenvalues()[size - 1 - axis]);
        for (Eigen::Index k = 0; k < size; ++k) {
            to_axes_[axis][k] = axes.eigenvectors()(k, size - 1 - axis) / (spreads[k] * length);
            from_axes_[axis][k] = axes.eigenvectors()(k, size - 1 - axis) * spreads[k] * length;
        }
    }
    const Eigen::MatrixXd to_axes =
        Eigen::Map<const Eigen::MatrixXd>(to_axes_[0].data(), size, size).transpose();
    const Eigen::MatrixXd places = to_axes * offsets;
    const Eigen::MatrixXd held_places = to_axes * offsets_from(centre_, held_out);

    // Once the terms are orthogonal, each adds its part to a prediction whatever follows it.
    const Eigen::MatrixXd terms = terms_of(places);
    Eigen::MatrixXd products = terms * terms.transpose();
    products.diagonal().array() +=
        1e-4 * count; // Terms that are nearly alike get small coefficients.
    const Eigen::MatrixXd factor = products.llt().matrixL();
    Eigen::MatrixXd parts = terms * places.transpose();
    Eigen::MatrixXd held_terms = terms_of(held_places);
    factor.triangularView<Eigen::Lower>().solveInPlace(parts);
    factor.triangularView<Eigen::Lower>().solveInPlace(held_terms);
    held_terms.transposeInPlace();

    coefficients_.resize(centre_.size());
    for (Eigen::Index axis = 1; axis < size; ++axis) {
        Eigen::VectorXd errors = held_places.row(axis);
        double least = 0.97 * errors.lpNorm<1>(); // A smaller gain may be chance.
        Eigen::Index used = 0;
        const auto most = static_cast<Eigen::Index>(PolynomialTerms::count_for(axis));
        for (Eigen::Index term = 0; term < std::min(most, terms.rows()); ++term) {
            errors -= parts(term, axis) * held_terms.col(term);
            if (const double error = errors.lpNorm<1>(); error < least) {
                least = error;
                used = term + 1;
            }
        }
        std::vector<double>& own = coefficients_[axis];
        own.resize(used);
        for (Eigen::Index term = used; term-- > 0;) {
            const double* const column = factor.col(term).data();
            own[term] = (parts(term, axis) - std::inner_product(own.begin() + term + 1, own.end(),
                                                                column + term + 1, 0.0)) /
                        column[term];
        }
    }
    while (!coefficients_.empty() && coefficients_.back().empty()) {
        coefficients_.pop_back();
    }
}

void Bend::shift(std::span<double> point, bool restores) const {
    // A move along one axis leaves the places along the others as they are.
    PolynomialTerms terms;
    for (std::size_t axis = 0; axis < coefficients_.size(); ++axis) {
        const std::vector<double>& own = coefficients_[axis];
        const double predicted =
            std::inner_product(own.begin(), own.end(), terms.all().begin(), 0.0);
        double place = restores ? predicted : 0;
        for (std::size_t k = 0; k < point.size(); ++k) {
            place += to_axes_[axis][k] * (point[k] - centre_[k]);
            point[k] += (restores ? predicted : -predicted) * from_axes_[axis][k];
        }
        terms.add_axis(place);
    }
}

Particles Bend::straightened(Particles particles) const {
    for (Particle& particle : particles) {
        straighten(particle.at);
    }
    return particles;
}

} // namespace cordon::search
