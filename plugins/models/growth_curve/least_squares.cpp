#include "least_squares.hpp"

#include "methods/normal_equations.hpp"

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
    std::vector<double> residuals;
    std::vector<double> derivatives;
    double rss = 0;

    explicit Linearization(std::vector<double> at) : point(std::move(at)) {}

    Eigen::Map<const VectorXd> misfit() const { return {residuals.data(), std::ssize(residuals)}; }

    void evaluate(const LeastSquares& problem) {
        rss = problem.evaluate(point, residuals, derivatives);
        rss += misfit().squaredNorm();
    }

    /// Dot products are quicker than a blocked product for so few columns.
    NormalEquations equations() const {
        const Eigen::Map<const MatrixXd> jacobian(derivatives.data(), std::ssize(residuals),
                                                  std::ssize(point));
        NormalEquations system{MatrixXd(jacobian.cols(), jacobian.cols()),
                               -jacobian.transpose().lazyProduct(misfit())};
        for (Index i = 0; i < jacobian.cols(); ++i) {
            for (Index j = 0; j <= i; ++j) {
                system.matrix(i, j) = system.matrix(j, i) = jacobian.col(i).dot(jacobian.col(j));
            }
        }
        return system;
    }
};

/// A parameter that would leave the box stops at its bound, and the step of the others is solved
/// again; merely clipping it would point them the wrong way.
VectorXd bounded_step(const LeastSquares& problem, const std::vector<double>& point,
                      NormalEquations system) {
    while (true) {
        VectorXd step = system.step();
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
        system.pin(first, allowed);
    }
}

/// A step that reaches a bound ends exactly on it, since bounds are recognised by equality.
double advance(double from, double step, double lower, double upper) {
    if (step >= upper - from) {
        return upper;
    }
    return step <= lower - from ? lower : from + step;
}

} // namespace

Solution solve(const LeastSquares& problem, std::vector<double> start, StoppingRule stop) {
    for (std::size_t i = 0; i < start.size(); ++i) {
        start[i] = std::clamp(start[i], problem.lower[i], problem.upper[i]);
    }
    Linearization here(start);
    Linearization trial(std::move(start));
    here.evaluate(problem);
    NormalEquations system = here.equations();
    // The floor on each scale damps even a parameter that has no effect at the start.
    VectorXd scale =
        VectorXd::Constant(system.matrix.rows(), 1e-12 * system.matrix.trace() + 1e-300);
    // Beyond these, damping is lost in the rounding of the matrix, or the matrix in that of
    // damping.
    constexpr double least_damping = 1e-14;
    constexpr double most_damping = 1e14;
    double damping = 1e-3; // The usual start, close to the step of Gauss and Newton.
    double growth = 2;
    for (int iteration = 0; iteration < stop.iterations; ++iteration) {
        // Each parameter is damped by the largest diagonal that it has had, as in MINPACK.
        // Otherwise one that has lost its effect on the curve would take a huge step.
        scale = scale.cwiseMax(system.matrix.diagonal());
        const VectorXd step = bounded_step(problem, here.point,
                                           system.damped(system.matrix.diagonal() + damping * scale,
                                                         here.point, problem.lower, problem.upper));
        for (Index i = 0; i < step.size(); ++i) {
            trial.point[i] = advance(here.point[i], step[i], problem.lower[i], problem.upper[i]);
        }
        trial.evaluate(problem);
        const double predicted =
            2 * step.dot(system.downhill) - step.dot(system.matrix.lazyProduct(step));
        const double gained = here.rss - trial.rss;
        const double enough = stop.tolerance * here.rss;
        const bool settled = std::abs(predicted) <= enough && std::abs(gained) <= enough;
        if (gained > 0) {
            std::swap(here, trial);
            system = here.equations();
            // Nielsen (1999), Damping parameter in Marquardt's method: the better the quadratic
            // predicted the gain, the more the damping falls, here by at most five times.
            const double agreement = predicted > 0 ? 2 * gained / predicted - 1 : 0;
            damping = std::max(least_damping, damping * std::max(0.2, 1 - std::pow(agreement, 3)));
            growth = 2;
        } else {
            damping *= growth;
            growth *= 2;
        }
        // If even the shortest step fails to gain, this is a minimum to within rounding.
        if (settled || damping > most_damping) {
            return {std::move(here.point), here.rss, std::isfinite(here.rss)};
        }
    }
    return {std::move(here.point), here.rss, false};
}

std::vector<double> inverse_information(const LeastSquares& problem,
                                        std::span<const double> point) {
    Linearization here(std::vector<double>(point.begin(), point.end()));
    here.evaluate(problem);
    NormalEquations system = here.equations();
    const Index size = system.matrix.rows();
    std::vector<Index> free;
    for (Index i = 0; i < size; ++i) {
        if (point[i] == problem.lower[i] || point[i] == problem.upper[i]) {
            system.pin(i, 0);
        } else {
            free.push_back(i);
        }
    }
    const Eigen::LLT<MatrixXd> factors(system.matrix);
    const MatrixXd whole = inverse_of(factors);
    std::vector<double> inverse(point.size() * point.size());
    for (const Index i : free) {
        // The other parameters inflate this one's variance by this factor. Past 1e13, fewer than
        // three of a double's 16 digits are left.
        const double inflation = whole(i, i) * system.matrix(i, i);
        if (factors.info() != Eigen::Success || !(inflation > 0 && inflation < 1e13)) {
            return {};
        }
        std::copy_n(whole.col(i).data(), size, inverse.begin() + i * size);
    }
    return inverse;
}

} // namespace cordon::curves
