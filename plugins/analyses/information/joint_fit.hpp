// A rough fit of an outcome to all the drawn values at once: a short spline of each and, if the
// draws are enough, the product of each pair.
//
// It serves as a control variate. The effects of the other values are the noise in a regression on
// one, and in Sobol' points that noise is not random: the fine strata of one coordinate may predict
// another, so a flexible fit would credit one value with the other's worth.
#pragma once

#include "spline_fit.hpp"

#include <cordon/sdk/table.hpp>

#include <Eigen/Cholesky>

namespace cordon::information {

class JointFit {
public:
    struct Fit {
        Eigen::VectorXd weights;
        Eigen::VectorXd total; ///< The sum of all the effects, a row a draw.
    };

    /// There is at least one path.
    JointFit(std::span<const Column> paths, std::size_t draws) {
        // Each column soaks up 1 / draws of what the fit cannot follow, so they are kept few.
        constexpr std::size_t draws_a_column = 8;
        constexpr std::size_t most_columns = 400;
        const std::size_t room = std::min(draws / draws_a_column, most_columns);
        const std::size_t each = std::min<std::size_t>(4, room / paths.size());
        const bool has_pairs = each * paths.size() + paths.size() * (paths.size() - 1) / 2 <= room;
        design_.resize(std::ssize(paths.front().numbers), static_cast<Eigen::Index>(room));
        std::vector<Eigen::Index> lines;
        for (const Column& path : paths) {
            const SplineFit own(path.numbers, each, draws);
            if (own.basis().cols() > 0) {
                lines.push_back(firsts_.back());
            }
            design_.middleCols(firsts_.back(), own.basis().cols()) = own.basis();
            firsts_.push_back(firsts_.back() + own.basis().cols());
        }
        Eigen::Index columns = firsts_.back();
        for (std::size_t one = 0; has_pairs && one < lines.size(); ++one) {
            for (std::size_t other = 0; other < one; ++other) {
                const Eigen::ArrayXd product =
                    design_.col(lines[one]).array() * design_.col(lines[other]).array();
                design_.col(columns++) =
                    (product - product.mean()) * std::sqrt(static_cast<double>(design_.rows()));
            }
        }
        design_.conservativeResize(Eigen::NoChange, columns);
        // The columns have a length of about 1. The ridge settles values that are copies of each
        // other.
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

    /// All but one value's own spline. Where the values are independent, its mean is 0 whatever
    /// that value is.
    Eigen::VectorXd of_others(const Fit& fit, std::size_t path) const {
        const Eigen::Index count = firsts_[path + 1] - firsts_[path];
        return fit.total -
               design_.middleCols(firsts_[path], count) * fit.weights.segment(firsts_[path], count);
    }

private:
    Eigen::MatrixXd design_;
    std::vector<Eigen::Index> firsts_{0}; ///< Each path's first column, and then the pairs'.
    Eigen::LLT<Eigen::MatrixXd> solver_;
};

} // namespace cordon::information
