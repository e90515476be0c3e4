#include "models/compartments/spectral_radius.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace cordon::compartments {
namespace {

std::vector<double> squared(const std::vector<double>& matrix, std::size_t size) {
    std::vector<double> square(matrix.size());
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = 0; k < size; ++k) {
            const double factor = matrix[i * size + k];
            for (std::size_t j = 0; factor != 0 && j < size; ++j) {
                square[i * size + j] += factor * matrix[k * size + j];
            }
        }
    }
    return square;
}

/// The vectors in a basis. More would save few restarts, and each costs a pass over all the others.
constexpr std::size_t basis_size = 24;
constexpr std::size_t most_restarts = 400;

double dot(std::span<const double> a, std::span<const double> b) {
    // Four sums at once, as each addition waits for the one before it.
    std::array<double, 4> sums{};
    std::size_t index = 0;
    for (; index + sums.size() <= a.size(); index += sums.size()) {
        for (std::size_t part = 0; part < sums.size(); ++part) {
            sums[part] += a[index + part] * b[index + part];
        }
    }
    for (; index < a.size(); ++index) {
        sums[0] += a[index] * b[index];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void add_multiple(std::span<double> to, double factor, std::span<const double> from) {
    for (std::size_t index = 0; index < to.size(); ++index) {
        to[index] += factor * from[index];
    }
}

/// A unit eigenvector for the eigenvalue furthest to the right, which for a matrix with no negative
/// entry is its radius. A shift makes that the largest, and squaring then leaves it alone.
std::vector<double> rightmost_vector(std::vector<double> matrix, std::size_t size) {
    // 2^40 steps tell eigenvalues apart that differ in the tenth digit.
    constexpr int squarings = 40;
    const auto largest = [&] {
        return std::abs(std::ranges::max(matrix, {}, [](double x) { return std::abs(x); }));
    };
    const double shift = largest() > 0 ? std::sqrt(dot(matrix, matrix)) : 1;
    for (std::size_t index = 0; index < size; ++index) {
        matrix[index * size + index] += shift;
    }
    for (int turn = 0; turn < squarings; ++turn) {
        std::ranges::transform(matrix, matrix.begin(),
                               [norm = largest()](double x) { return x / norm; });
        matrix = squared(matrix, size);
    }
    std::vector<double> vector(size);
    for (std::size_t row = 0; row < size; ++row) {
        vector[row] = matrix[row * size];
    }
    std::ranges::transform(vector, vector.begin(),
                           [norm = std::sqrt(dot(vector, vector))](double x) { return x / norm; });
    return vector;
}

} // namespace

// Gelfand's formula: the radius is the limit of |A^n|^(1/n), here with n = 1, 2, 4, ... Unlike the
// power method, it also converges for groups that never meet, or that only infect each other.
double spectral_radius(std::vector<double> matrix, std::size_t size) {
    // After 2^60 steps, even a polynomial factor in A^n has no effect on the last digit.
    constexpr int most_squarings = 60;
    const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-15; };
    std::vector<double> previous;
    double radius = 1;
    for (int squarings = 0; squarings <= most_squarings; ++squarings) {
        const double norm = std::ranges::max(matrix);
        if (norm == 0) {
            return 0;
        }
        for (double& entry : matrix) {
            entry /= norm;
        }
        const double factor = std::pow(norm, std::ldexp(1, -squarings));
        radius *= factor;
        if (std::ranges::equal(matrix, previous, same)) {
            // Every later squaring would have this norm, and the exponents 1/2 + 1/4 + ... that
            // they would get add up to the present one.
            return radius * factor;
        }
        previous = std::move(matrix);
        matrix = squared(previous, size);
    }
    return radius;
}

// For any x > 0, the radius lies between the least and the largest of (A x)_i / x_i (Collatz and
// Wielandt), so the iteration knows its own error. A group that nobody can infect any longer drops
// out, with x_i = 0, and changes no eigenvalue but one of zero.
std::optional<double> radius_by_power_method(std::span<const double> matrix, std::size_t size) {
    // By then the squarings would have cost as much.
    const std::size_t most_turns = 20 + 10 * size;
    std::vector<double> vector(size, 1);
    std::vector<double> product(size);
    for (std::size_t turn = 0; turn < most_turns; ++turn) {
        double lower = std::numeric_limits<double>::infinity();
        double upper = 0;
        for (std::size_t i = 0; i < size; ++i) {
            product[i] = std::inner_product(vector.begin(), vector.end(), &matrix[i * size], 0.0);
            if (vector[i] > 0) {
                lower = std::min(lower, product[i] / vector[i]);
                upper = std::max(upper, product[i] / vector[i]);
            }
        }
        if (upper - lower <= 1e-14 * upper) {
            return (lower + upper) / 2;
        }
        const double largest = std::ranges::max(product);
        std::ranges::transform(product, vector.begin(),
                               [&](double entry) { return entry / largest; });
    }
    return std::nullopt;
}

Arnoldi::Arnoldi(std::size_t size)
    : size_(size), basis_(basis_size * size), hessenberg_(basis_size * basis_size) {
    std::fill_n(basis_.begin(), size, 1 / std::sqrt(static_cast<double>(size)));
}

void Arnoldi::advance(std::span<double> image) {
    if (is_done_) {
        return;
    }
    const double length = std::sqrt(dot(image, image));
    if (!std::isfinite(length)) {
        radius_ = std::numeric_limits<double>::quiet_NaN();
        is_done_ = true;
        return;
    }
    // Twice, since one pass of Gram-Schmidt loses the right angles as the basis closes in.
    for (std::size_t turn = 0; turn < 2 * (steps_ + 1); ++turn) {
        const std::size_t index = turn % (steps_ + 1);
        const std::span<const double> known(&basis_[index * size_], size_);
        const double part = dot(known, image);
        add_multiple(image, -part, known);
        hessenberg_[index * basis_size + steps_] += part;
    }
    const double remainder = std::sqrt(dot(image, image));
    if (++steps_ == basis_size || remainder <= 1e-11 * length) {
        return restart(remainder);
    }
    hessenberg_[steps_ * basis_size + steps_ - 1] = remainder;
    std::ranges::transform(image, &basis_[steps_ * size_], [&](double x) { return x / remainder; });
}

/// Starts again from the best vector in the basis, unless that is good enough.
void Arnoldi::restart(double remainder) {
    const std::size_t count = std::exchange(steps_, 0);
    std::vector<double> small(count * count);
    for (std::size_t row = 0; row < count; ++row) {
        std::copy_n(&hessenberg_[row * basis_size], count, &small[row * count]);
    }
    const std::vector<double> weights = rightmost_vector(small, count);
    std::vector<double> residual(count);
    for (std::size_t row = 0; row < count; ++row) {
        residual[row] = dot({&small[row * count], count}, weights);
    }
    radius_ = dot(weights, residual);
    add_multiple(residual, -radius_, weights);
    const double error = std::hypot(std::sqrt(dot(residual, residual)), remainder * weights.back());
    // The first bound is below the solver's own errors. Only eigenvalues that all but coincide miss
    // it, and then any of them will do.
    const bool gives_up = ++restarts_ == most_restarts;
    is_done_ = !(error > 1e-10 * radius_) || gives_up;
    if (gives_up && error > 1e-5 * radius_) {
        radius_ = std::numeric_limits<double>::quiet_NaN();
    }
    std::vector<double> best(size_);
    for (std::size_t index = 0; index < count; ++index) {
        add_multiple(best, weights[index], {&basis_[index * size_], size_});
    }
    std::ranges::copy(best, basis_.begin());
    std::ranges::fill(hessenberg_, 0);
}

} // namespace cordon::compartments
