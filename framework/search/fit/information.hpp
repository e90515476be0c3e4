// Fisher's information about a fit's values, and what follows from it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace cordon::search {

/// Matrices are square, and stored row by row.
struct Information {
    std::vector<double> matrix{};
    /// The slope of the log-likelihood.
    std::vector<double> score{};

    /// The step of Fisher's scoring, with Marquardt's damping. Values marked `held` do not move.
    std::vector<double> step(double damping, const std::vector<bool>& held) const;

    /// The inverse, after adding `prior` to the diagonal. Where the matrix is singular the variance
    /// comes out some 1e10 times what it would be with the other values known.
    std::vector<double> covariance(double prior) const;
};

/// The lower Cholesky factor of a covariance.
std::vector<double> cholesky_factor(std::span<const double> covariance, std::size_t size);

} // namespace cordon::search
