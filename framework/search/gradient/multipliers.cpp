#include "search/gradient/multipliers.hpp"

#include <Eigen/QR>

namespace cordon::search {
namespace {

bool is_inside(double share) { return share > bound_reach && share < 1 - bound_reach; }

bool is_blocked(double share, double slope) {
    return !is_inside(share) && (share < 0.5 ? slope > 0 : slope < 0);
}

void fill_slopes(const Linearization& line, std::span<const std::size_t> binding,
                 Multipliers& found) {
    for (std::size_t k = 0; k < found.reduced.size(); ++k) {
        double slope = line.slopes[k][0];
        for (const std::size_t row : binding) {
            slope += found.of_rows[row] * line.slopes[k][row];
        }
        found.reduced[k] = slope;
        found.unbalanced[k] = is_blocked(line.sample.shares[k], slope) ? 0 : slope;
    }
}

/// The multipliers of `rows` that best cancel the gradient along `values`. Equal rows, as two
/// stretches of time have when the peak lies between them, share theirs.
Eigen::VectorXd balance(const Linearization& line, std::span<const std::size_t> values,
                        std::span<const std::size_t> rows) {
    Eigen::MatrixXd normals(values.size(), rows.size());
    Eigen::VectorXd downhill(values.size());
    for (Eigen::Index i = 0; i < normals.rows(); ++i) {
        const std::span<const double> slopes = line.slopes[values[static_cast<std::size_t>(i)]];
        downhill[i] = -slopes[0];
        for (Eigen::Index j = 0; j < normals.cols(); ++j) {
            normals(i, j) = slopes[rows[static_cast<std::size_t>(j)]];
        }
    }
    const Eigen::VectorXd sizes = normals.colwise().norm().cwiseMax(1e-300).transpose();
    Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
    factors.setThreshold(1e-5); // Rows that differ by less may differ by their errors alone.
    factors.compute(normals * sizes.cwiseInverse().asDiagonal());
    return factors.solve(downhill).cwiseQuotient(sizes);
}

/// Sets the multipliers of `rows`. An inequality's cannot be negative, so such rows are dropped.
void fit_rows(const Linearization& line, std::span<const std::size_t> values,
              std::vector<std::size_t> rows, const std::vector<bool>& is_equality, Point& of_rows) {
    for (std::size_t before = 0; rows.size() != before;) {
        before = rows.size();
        std::ranges::fill(of_rows, 0);
        if (rows.empty() || values.empty()) {
            return;
        }
        const Eigen::VectorXd fitted = balance(line, values, rows);
        for (std::size_t j = 0; j < rows.size(); ++j) {
            of_rows[rows[j]] = fitted[static_cast<Eigen::Index>(j)];
        }
        std::erase_if(rows, [&](std::size_t row) { return !is_equality[row] && of_rows[row] < 0; });
    }
    if (rows.empty()) {
        std::ranges::fill(of_rows, 0);
    }
}

} // namespace

double Multipliers::lagrangian(std::span<const double> rows) const {
    double sum = rows[0];
    for (std::size_t row = 1; row < rows.size(); ++row) {
        sum += of_rows[row] * rows[row];
    }
    return sum;
}

double Multipliers::gain_within(double move, const Iterate& sample) const {
    double gain = 0;
    for (std::size_t k = 0; k < reduced.size(); ++k) {
        const double room = reduced[k] > 0 ? sample.shares[k] : 1 - sample.shares[k];
        gain += std::abs(reduced[k]) * std::min(move, room);
    }
    for (std::size_t row = 1; row < of_rows.size(); ++row) {
        gain += std::abs(of_rows[row] * sample.rows[row]);
    }
    return gain;
}

bool is_binding(const Linearization& line, std::size_t row) {
    double reach = 0;
    for (std::size_t k = 0; k < line.slopes.size(); ++k) {
        reach += bound_reach * std::abs(line.slopes[k][row]);
    }
    return line.sample.rows[row] >= -reach;
}

Multipliers fit_multipliers(const RowLayout& layout, const Linearization& line) {
    // Which bounds block depends on the multipliers, and the reverse. A few turns settle both.
    constexpr int most_turns = 30;
    const std::size_t n = line.slopes.size();
    Multipliers now{Point(layout.size()), Point(n), Point(n)};
    std::vector<bool> is_equality(layout.size());
    std::vector<std::size_t> binding;
    double steepest = 0;
    for (std::size_t k = 0; k < n; ++k) {
        steepest = std::max(steepest, std::abs(line.slopes[k][0]));
    }
    for (const RowLayout::Constraint& constraint : layout.constraints) {
        for (std::size_t row = constraint.first; row < constraint.first + constraint.count; ++row) {
            is_equality[row] = constraint.is_equality;
            if (constraint.is_equality || is_binding(line, row)) {
                binding.push_back(row);
            }
            // The turns stop at the first balance, so they start below every multiplier.
            now.of_rows[row] = constraint.is_equality ? -1e6 * steepest : 0;
        }
    }
    fill_slopes(line, binding, now);
    Multipliers best = now;
    double least = std::numeric_limits<double>::infinity();
    std::vector<std::size_t> values;
    for (int turn = 0; turn < most_turns && !binding.empty(); ++turn) {
        std::vector<std::size_t> unblocked = first_indices(n);
        std::erase_if(unblocked, [&](std::size_t k) {
            return is_blocked(line.sample.shares[k], now.reduced[k]);
        });
        if (turn > 0 && (unblocked == values || least <= 1e-18 * steepest * steepest)) {
            break;
        }
        values = std::move(unblocked);
        fit_rows(line, values, binding, is_equality, now.of_rows);
        fill_slopes(line, binding, now);
        if (const double misfit = squared_distance(now.unbalanced, Point(n)); misfit < least) {
            least = misfit;
            best = now;
        }
    }
    return best;
}

std::vector<std::size_t> working_set(const Linearization& line, const Multipliers& multipliers) {
    std::vector<std::size_t> moving;
    std::vector<std::size_t> held;
    for (std::size_t k = 0; k < line.slopes.size(); ++k) {
        const double share = line.sample.shares[k];
        if (std::ranges::any_of(line.slopes[k], [](double slope) { return slope != 0; })) {
            const bool rests = (share == 0 || share == 1) && multipliers.unbalanced[k] == 0;
            (rests ? held : moving).push_back(k);
        }
    }
    std::ranges::stable_sort(held, {},
                             [&](std::size_t k) { return std::abs(multipliers.reduced[k]); });
    // Enough to let the edge of a measure shift, and to fill the last lanes of a batch.
    held.resize(std::min(held.size(), 6 + moving.size() / 8));
    moving.insert(moving.end(), held.begin(), held.end());
    std::ranges::sort(moving);
    return moving;
}

} // namespace cordon::search
