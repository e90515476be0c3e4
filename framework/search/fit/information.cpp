#include "search/fit/information.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

namespace cordon::search {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd square(std::span<const double> cells, std::size_t size) {
    const auto rows = static_cast<Eigen::Index>(size);
    return Eigen::Map<const MatrixXd>(cells.data(), rows, rows);
}

/// Enough is added to the diagonal for the factors to exist whatever the data.
Eigen::LLT<MatrixXd> factorize(MatrixXd matrix, double relative, double absolute) {
    matrix.diagonal() = matrix.diagonal().array() * (1 + relative + 1e-10) + (absolute + 1e-100);
    return Eigen::LLT<MatrixXd>(matrix);
}

} // namespace

std::vector<double> Information::step(double damping, const std::vector<bool>& held) const {
    MatrixXd system = square(matrix, score.size());
    VectorXd slope = Eigen::Map<const VectorXd>(score.data(), system.rows());
    for (Eigen::Index i = 0; i < system.rows(); ++i) {
        if (held[i]) {
            system.row(i).setZero();
            system.col(i).setZero();
            slope[i] = 0;
        }
    }
    const VectorXd solved = factorize(system, damping, 0).solve(slope);
    return {solved.begin(), solved.end()};
}

std::vector<double> Information::covariance(double prior) const {
    const Eigen::LLT<MatrixXd> factors = factorize(square(matrix, score.size()), 0, prior);
    std::vector<double> inverse;
    for (Eigen::Index i = 0; i < factors.rows(); ++i) {
        const VectorXd column = factors.solve(VectorXd(VectorXd::Unit(factors.rows(), i)));
        inverse.insert(inverse.end(), column.begin(), column.end());
    }
    return inverse;
}

std::vector<double> cholesky_factor(std::span<const double> covariance, std::size_t size) {
    const Eigen::LLT<MatrixXd> factors = factorize(square(covariance, size), 0, 0);
    std::vector<double> factor;
    for (Eigen::Index i = 0; i < factors.rows(); ++i) {
        for (Eigen::Index j = 0; j < factors.rows(); ++j) {
            factor.push_back(j <= i ? factors.matrixLLT()(i, j) : 0);
        }
    }
    return factor;
}

} // namespace cordon::search
