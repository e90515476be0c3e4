// The dominant eigenvalue of a next-generation matrix, which is its R0 (Diekmann et al., 1990).
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace cordon::compartments {

/// Of a square matrix, row by row, whose entries are finite and not negative.
double spectral_radius(std::vector<double> matrix, std::size_t size);

/// The same, in far less time for many groups. Nothing if the method does not settle, as happens
/// with groups that never meet.
std::optional<double> radius_by_power_method(std::span<const double> matrix, std::size_t size);

/// For a matrix that is known only by its products with vectors. Unlike the power method it is
/// quick even if other eigenvalues come close, as they do for regions that are barely linked
/// (Saad, Numerical Methods for Large Eigenvalue Problems, 2011, section 6.2).
class Arnoldi {
public:
    explicit Arnoldi(std::size_t size);

    /// What the matrix is to be applied to next.
    std::span<const double> vector() const { return {&basis_[steps_ * size_], size_}; }
    /// Takes that product, and spoils it.
    void advance(std::span<double> image);
    bool is_done() const { return is_done_; }
    /// NaN if a product was undefined, or if the search has not settled.
    double radius() const { return radius_; }

private:
    void restart(double remainder);

    std::size_t size_;
    std::vector<double> basis_;      ///< Orthonormal vectors.
    std::vector<double> hessenberg_; ///< The matrix in that basis, row by row.
    std::size_t steps_ = 0;
    std::size_t restarts_ = 0;
    bool is_done_ = false;
    double radius_ = 0;
};

} // namespace cordon::compartments
