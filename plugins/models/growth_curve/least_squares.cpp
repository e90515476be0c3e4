#include "least_squares.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cordon::curves {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The problem at one point.
struct Linearization {
    std::vector<double> point;
    VectorXd residuals;
    MatrixXd jacobian;
    double rss = 0;

    Linearization(const LeastSquares& problem, std::vector<double> at)
        : point(std::move(at)), residuals(problem.observations),
          jacobian(problem.observations, point.size()) {}

    void evaluate(const LeastSquares& problem) {
        problem.evaluate(point, {residuals.data(), problem.observations},
                         {jacobian.data(), problem.observations * point.size()});
        rss = residuals.squaredNorm();
    }

    /// J'J. Dot products are quicker than a blocked product for so few columns.
    MatrixXd information() const {
        MatrixXd product(jacobian.cols(), jacobian.cols());
        for (Index i = 0; i < product.rows(); ++i) {
            for (Index j = 0; j <= i; ++j) {
                product(i, j) = product(j, i) = jacobian.col(i).dot(jacobian.col(j));
            }
        }
        return product;
    }
};

/// Takes a parameter out of the normal equations.
void detach(MatrixXd& matrix, Index i) {
    matrix.row(i).setZero();
    matrix.col(i).setZero();
    matrix(i, i) = 1;
}

/// The damped step. A parameter that would leave the box stops at its bound, and the step of the
/// others is solved again; merely clipping it would point them the wrong way.
VectorXd bounded_step(const LeastSquares& problem, const std::vector<double>& point,
                      MatrixXd matrix, VectorXd downhill) {
    const auto pin = [&](Index i, double step) {
        downhill -= step * matrix.col(i);
        detach(matrix, i);
        downhill[i] = step;
    };
    for (Index i = 0; i < downhill.size(); ++i) {
        if (point[i] == (downhill[i] > 0 ? problem.upper[i] : problem.lower[i])) {
            pin(i, 0);
        }
    }
    while (true) {
        VectorXd step = Eigen::LLT<MatrixXd>(matrix).solve(downhill);
        Index first = -1;
        double room = 1;
        double allowed = 0;
        for (Index i = 0; i < step.size(); ++i) {
            const double limit = (step[i] > 0 ? problem.upper[i] : problem.lower[i]) - point[i];
            if (step[i] != 0 && limit / step[i] < room) {
                first = i;
                room = limit / step[i];
                allowed = limit;
            }
        }
        if (first < 0) {
            return step;
        }
        pin(first, allowed);
    }
}

/// Rounding must not leave a parameter a hair's breadth from the bound that stopped it.
double advance(double from, double step, double lower, double upper) {
    if (step >= upper - from) {
        return upper;
    }
    return step <= lower - from ? lower : from + step;
}

} // namespace

Solution solve(const LeastSquares& problem, std::vector<double> start, Patience patience) {
    for (std::size_t i = 0; i < start.size(); ++i) {
        start[i] = std::clamp(start[i], problem.lower[i], problem.upper[i]);
    }
    Linearization here(problem, start);
    Linearization trial(problem, std::move(start));
    here.evaluate(problem);
    MatrixXd information = here.information();
    VectorXd scale = VectorXd::Constant(information.rows(), 1e-12 * information.trace() + 1e-300);
    double damping = 1e-3;
    double growth = 2;
    for (int iteration = 0; iteration < patience.iterations; ++iteration) {
        // Each parameter keeps its largest scale so far, as in MINPACK, or one that has lost its
        // effect would be thrown far away.
        scale = scale.cwiseMax(information.diagonal());
        const VectorXd downhill = -here.jacobian.transpose().lazyProduct(here.residuals);
        MatrixXd damped = information;
        damped.diagonal() += damping * scale;
        const VectorXd step = bounded_step(problem, here.point, std::move(damped), downhill);
        for (Index i = 0; i < step.size(); ++i) {
            trial.point[i] = advance(here.point[i], step[i], problem.lower[i], problem.upper[i]);
        }
        trial.evaluate(problem);
        const double promised = 2 * step.dot(downhill) - step.dot(information.lazyProduct(step));
        const double gained = here.rss - trial.rss;
        const double enough = patience.tolerance * here.rss;
        const bool settled = std::abs(promised) <= enough && std::abs(gained) <= enough;
        if (gained > 0) {
            std::swap(here, trial);
            information = here.information();
            // Nielsen (1999), Damping parameter in Marquardt's method.
            const double agreement = promised > 0 ? 2 * gained / promised - 1 : 0;
            damping = std::max(1e-14, damping * std::max(0.2, 1 - std::pow(agreement, 3)));
            growth = 2;
        } else {
            damping *= growth;
            growth *= 2;
        }
        // Under such damping no step, however short, goes downhill.
        if (settled || damping > 1e14) {
            return {std::move(here.point), here.rss, std::isfinite(here.rss)};
        }
    }
    return {std::move(here.point), here.rss, false};
}

std::vector<double> inverse_information(const LeastSquares& problem,
                                        std::span<const double> point) {
    Linearization here(problem, {point.begin(), point.end()});
    here.evaluate(problem);
    MatrixXd information = here.information();
    const Index size = information.rows();
    std::vector<Index> free;
    for (Index i = 0; i < size; ++i) {
        if (point[i] == problem.lower[i] || point[i] == problem.upper[i]) {
            detach(information, i);
        } else {
            free.push_back(i);
        }
    }
    const Eigen::LLT<MatrixXd> factors(information);
    std::vector<double> inverse(point.size() * point.size());
    for (const Index i : free) {
        const VectorXd column = factors.solve(VectorXd(VectorXd::Unit(size, i)));
        // By this factor the other parameters inflate the variance. Past 1e13 it is rounding.
        const double inflation = column[i] * information(i, i);
        if (factors.info() != Eigen::Success || !(inflation > 0 && inflation < 1e13)) {
            return {};
        }
        std::copy(column.begin(), column.end(), inverse.begin() + i * size);
    }
    return inverse;
}

} // namespace cordon::curves
