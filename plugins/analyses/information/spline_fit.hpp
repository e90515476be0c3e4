// The mean of an outcome given one drawn value, by regression on natural cubic splines.
#pragma once

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace cordon::information {

/// The basis is a line, and then a spline for each further knot: at the median, at the quartiles,
/// at the eighths and so on. It is centred and made orthonormal in that order, so the fit on its
/// first k columns is the first k terms of one sum, and trying every k costs no more than one fit.
class SplineFit {
public:
    /// `independent` is the number of draws, less those that only repeat others.
    SplineFit(std::span<const double> values, std::size_t most_columns, std::size_t independent)
        : independent_(static_cast<double>(independent)),
          basis_(std::ssize(values), static_cast<Eigen::Index>(most_columns)) {
        std::vector<double> distinct(values.begin(), values.end());
        std::ranges::sort(distinct);
        distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
        if (distinct.size() < 2 || most_columns == 0) {
            return;
        }
        const double span = distinct.back() - distinct.front();
        const Eigen::ArrayXd x =
            (Eigen::Map<const Eigen::ArrayXd>(values.data(), basis_.rows()) - distinct.front()) /
            span;
        add(x);
        for (std::size_t parts = 2, tried = 1; tried < most_columns; parts *= 2) {
            for (std::size_t part = 1; part < parts && tried < most_columns; part += 2, ++tried) {
                const double knot =
                    (distinct[(distinct.size() - 1) * part / parts] - distinct.front()) / span;
                // Less the same for a knot at 0, it has no curvature at either end.
                add((x - knot).max(0).cube() / (1 - knot) - x.cube());
            }
        }
    }

    auto basis() const { return basis_.leftCols(columns_); }

    /// The fitted values, on as many columns as generalised cross-validation picks.
    Eigen::VectorXd operator()(const Eigen::VectorXd& outcome) const {
        // Counting each degree of freedom 1.4 times cures the criterion's occasional overfitting
        // (Kim and Gu 2004), which here would put a value on learning noise.
        constexpr double caution = 1.4;
        const Eigen::VectorXd centred = outcome.array() - outcome.mean();
        const Eigen::VectorXd weights = basis().transpose() * centred;
        double residual = centred.squaredNorm();
        double least = residual / std::pow(independent_ - caution, 2);
        Eigen::Index chosen = 0;
        for (Eigen::Index used = 1; used <= columns_; ++used) {
            residual -= weights[used - 1] * weights[used - 1];
            const double freedom = independent_ - caution * static_cast<double>(used + 1);
            if (freedom > 0 && residual / (freedom * freedom) < least) {
                least = residual / (freedom * freedom);
                chosen = used;
            }
        }
        return (basis_.leftCols(chosen) * weights.head(chosen)).array() + outcome.mean();
    }

    /// Whether `other` clearly rises, falls or bends with the value.
    bool predicts(const Eigen::VectorXd& other) const {
        // For an independent one, each weight is a normal score, and passes 3 in 1 case of 370.
        constexpr double clear = 3;
        const Eigen::VectorXd centred = other.array() - other.mean();
        const Eigen::VectorXd weights =
            basis_.leftCols(std::min<Eigen::Index>(columns_, 2)).transpose() * centred;
        return (weights.array().abs() * std::sqrt(independent_) > clear * centred.norm()).any();
    }

private:
    /// Gram-Schmidt, twice over for accuracy. It drops a column that the others span, as most are
    /// for a value that has few levels.
    void add(Eigen::VectorXd column) {
        constexpr double least_new_part = 1e-11;
        const double length = column.norm();
        for (int pass = 0; pass < 2; ++pass) {
            column.array() -= column.mean();
            const Eigen::VectorXd shared = basis().transpose() * column;
            column -= basis() * shared;
        }
        if (column.norm() > least_new_part * length) {
            basis_.col(columns_++) = column.normalized();
        }
    }

    double independent_;
    Eigen::MatrixXd basis_;
    Eigen::Index columns_ = 0;
};

} // namespace cordon::information
