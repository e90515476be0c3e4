// The step of Levenberg and Marquardt within bounds, and the covariance at a minimum.
//
// Near a point, a sum of squares or a log-likelihood is taken to be quadratic. Its best step solves
// the normal equations J'WJ step = J'W residuals. Raising the matrix's diagonal shortens the step
// and turns it downhill: Marquardt (1963), SIAM Journal on Applied Mathematics 11:431. How much to
// raise it is the caller's choice. One whose trials are cheap adapts a single damping, and one that
// runs trials side by side tries several at once.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <span>

namespace cordon {

struct NormalEquations {
    Eigen::MatrixXd matrix;   ///< J'WJ, which for a likelihood is Fisher's information.
    Eigen::VectorXd downhill; ///< J'W residuals, which for a likelihood is the score.

    /// Fixes the step of parameter `i`, and leaves the others' equations to allow for it.
    void pin(Eigen::Index i, double step) {
        if (step != 0) {
            downhill -= step * matrix.col(i);
        }
        matrix.row(i).setZero();
        matrix.col(i).setZero();
        matrix(i, i) = 1;
        downhill[i] = step;
    }

    /// With a raised `diagonal`, and no step for a parameter that is pushed against its bound.
    NormalEquations damped(const Eigen::VectorXd& diagonal, std::span<const double> point,
                           std::span<const double> lower, std::span<const double> upper) const {
        NormalEquations system = *this;
        system.matrix.diagonal() = diagonal;
        for (Eigen::Index i = 0; i < downhill.size(); ++i) {
            if (point[i] == (downhill[i] > 0 ? upper[i] : lower[i])) {
                system.pin(i, 0);
            }
        }
        return system;
    }

    Eigen::VectorXd step() const { return matrix.llt().solve(downhill); }
};

/// The inverse of a matrix from its Cholesky factors.
inline Eigen::MatrixXd inverse_of(const Eigen::LLT<Eigen::MatrixXd>& factors) {
    Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(factors.rows(), factors.rows());
    for (Eigen::Index i = 0; i < inverse.cols(); ++i) {
        inverse.col(i) = factors.solve(Eigen::VectorXd(inverse.col(i)));
    }
    return inverse;
}

} // namespace cordon
