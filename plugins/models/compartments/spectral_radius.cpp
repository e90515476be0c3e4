#include "models/compartments/spectral_radius.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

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

} // namespace cordon::compartments
