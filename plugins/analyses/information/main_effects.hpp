// A rough additive fit of an outcome to all the drawn values at once.
//
// It serves as a control variate. The effects of the other values are the noise in a regression on
// one, and in Sobol' points that noise is not random: the fine strata of one coordinate may predict
// another, so a flexible fit would credit one value with the other's worth.
#pragma once

#include "spline_fit.hpp"

#include <cordon/sdk/table.hpp>

#include <Eigen/Cholesky>

namespace cordon::information {

class MainEffects {
public:
    struct Fit {
        Eigen::VectorXd weights;
        Eigen::VectorXd total; ///< The sum of all the effects, a row a draw.
    };

    MainEffects(std::span<const Column> paths, std::size_t draws) {
        // Each column soaks up 1 / draws of what the fit cannot follow, so they are kept few.
        constexpr std::size_t draws_a_column = 8;
        constexpr std::size_t most_columns = 400;
        const std::size_t each =
            std::min<std::size_t>(4, std::min(draws / draws_a_column, most_columns) /
                                         std::max<std::size_t>(paths.size(), 1));
        design_.resize(paths.empty() ? 0 : std::ssize(paths.front().numbers),
                       static_cast<Eigen::Index>(each * paths.size()));
        for (const Column& path : paths) {
            const SplineFit own(path.numbers, each, draws);
            design_.middleCols(firsts_.back(), own.basis().cols()) = own.basis();
            firsts_.push_back(firsts_.back() + own.basis().cols());
        }
        design_.conservativeResize(Eigen::NoChange, firsts_.back());
        // The columns have length 1. The ridge settles values that are copies of each other.
        Eigen::MatrixXd products = design_.transpose() * design_;
        products.diagonal().array() += 1e-9;
        solver_.compute(products);
    }

    Fit operator()(const Eigen::VectorXd& outcome) const {
        const Eigen::VectorXd centred = outcome.array() - outcome.mean();
        const Eigen::VectorXd products = design_.transpose() * centred;
        const Eigen::VectorXd weights = solver_.solve(products);
        return {weights, design_ * weights};
    }

    /// The effects of all the values but one. Their mean is 0.
    Eigen::VectorXd of_others(const Fit& fit, std::size_t path) const {
        const Eigen::Index count = firsts_[path + 1] - firsts_[path];
        return fit.total -
               design_.middleCols(firsts_[path], count) * fit.weights.segment(firsts_[path], count);
    }

private:
    Eigen::MatrixXd design_;
    std::vector<Eigen::Index> firsts_{0}; ///< Each path's first column, and then the end.
    Eigen::LLT<Eigen::MatrixXd> solver_;
};

} // namespace cordon::information
