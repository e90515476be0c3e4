#include "condenser.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <span>

namespace cordon::curves {
namespace {

constexpr std::size_t gauss_nodes = 16;
/// Up to so many reports, condensing saves less than it costs.
constexpr std::size_t short_sample = 1000;

/// In z = rate (t - tau), a wave is analytic and bounded within pi / 2 of the real axis, and on
/// either side of its core, which runs from z = -4 to 1 + log(delta). A stretch whose half-width is
/// under 0.75, or 0.75 of its distance from the core, has a Bernstein ellipse of ratio 4.4 in that
/// region. A polynomial through 16 nodes then errs by about 4.4^-16 = 5e-11.
bool is_smooth(const GrowthCurve& curve, double from, double to) {
    const double core_end = 1 + std::log(std::max(1.0, curve.delta));
    return std::ranges::all_of(curve.waves, [&](const Sigmoid& wave) {
        const double low = wave.rate * (from - wave.tau);
        const double high = wave.rate * (to - wave.tau);
        return (high - low) / 2 <= 0.75 * std::max({1.0, low - core_end, -4 - high});
    });
}

WeightedSample gauss_rule(std::span<const double> days, std::span<const double> totals) {
    using Column = Eigen::Map<const Eigen::VectorXd>;
    constexpr auto nodes = static_cast<Eigen::Index>(gauss_nodes);
    const auto count = static_cast<Eigen::Index>(days.size());
    const double root = std::sqrt(static_cast<double>(count));
    const Eigen::VectorXd offsets = Column(days.data(), count).array() - days.front();

    // The orthonormal polynomials on these days, and their recurrence. Orthogonalising against all
    // earlier ones, and twice, keeps them orthogonal even where reports are bunched.
    Eigen::MatrixXd basis(count, nodes);
    Eigen::VectorXd diagonal(nodes);
    Eigen::VectorXd beside(nodes - 1);
    basis.col(0).setConstant(1 / root);
    for (Eigen::Index degree = 0; degree < nodes; ++degree) {
        Eigen::VectorXd next = offsets.cwiseProduct(basis.col(degree));
        diagonal[degree] = next.dot(basis.col(degree));
        if (degree + 1 < nodes) {
            for (Eigen::Index turn = 0; turn < 2 * (degree + 1); ++turn) {
                const auto earlier = basis.col(turn % (degree + 1));
                next -= next.dot(earlier) * earlier;
            }
            beside[degree] = next.norm();
            basis.col(degree + 1) = next / beside[degree];
        }
    }
    const Eigen::VectorXd rises = Column(totals.data(), count).array() - totals.front();
    const Eigen::VectorXd coefficients = basis.transpose().lazyProduct(rises);

    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(diagonal, beside);
    WeightedSample rule;
    rule.remainder = (rises - basis.lazyProduct(coefficients)).squaredNorm();
    for (Eigen::Index node = 0; node < nodes; ++node) {
        // An eigenvector holds the polynomials' values at its node, times the root of the weight.
        const auto values = solver.eigenvectors().col(node);
        const double scale = root * values[0];
        rule.days.push_back(days.front() + solver.eigenvalues()[node]);
        rule.totals.push_back(totals.front() + coefficients.dot(values) / scale);
        rule.scales.push_back(std::abs(scale));
    }
    return rule;
}

void append_to(std::vector<double>& target, std::span<const double> values) {
    target.insert(target.end(), values.begin(), values.end());
}

} // namespace

WeightedSample Condenser::under(const GrowthCurve& curve) {
    WeightedSample found;
    add(0, sample_->days.size(), curve, found);
    return found;
}

void Condenser::add(std::size_t first, std::size_t end, const GrowthCurve& curve,
                    WeightedSample& found) {
    const std::size_t count = end - first;
    const auto days = std::span(sample_->days).subspan(first, count);
    const auto totals = std::span(sample_->totals).subspan(first, count);
    if (count < 2 * gauss_nodes || sample_->days.size() <= short_sample) {
        append_to(found.days, days);
        append_to(found.totals, totals);
        found.scales.resize(found.days.size(), 1);
    } else if (is_smooth(curve, days.front(), days.back())) {
        WeightedSample& rule = stretches_[{first, end}];
        if (rule.days.empty()) {
            rule = gauss_rule(days, totals);
        }
        append_to(found.days, rule.days);
        append_to(found.totals, rule.totals);
        append_to(found.scales, rule.scales);
        found.remainder += rule.remainder;
    } else {
        add(first, first + count / 2, curve, found);
        add(first + count / 2, end, curve, found);
    }
}

} // namespace cordon::curves
