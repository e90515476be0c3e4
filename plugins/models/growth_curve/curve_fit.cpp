#include "curve_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace cordon::curves {
namespace {

/// Enough to rank the starts, and then to settle the best to about five digits, since a parameter's
/// error goes as the square root of that of the sum of squares.
constexpr StoppingRule rough{80, 1e-6};
constexpr StoppingRule fine{500, 1e-11};

/// Running totals are smooth, so a subset of the days ranks the starting curves as all would. It
/// has 40 days, and five more for each parameter of a wave.
Sample thin(const Sample& sample, std::size_t waves) {
    const std::size_t step = std::max<std::size_t>(1, sample.days.size() / (40 + 15 * waves));
    Sample few;
    for (std::size_t row = (sample.days.size() - 1) % step; row < sample.days.size(); row += step) {
        few.days.push_back(sample.days[row]);
        few.totals.push_back(sample.totals[row]);
    }
    return few;
}

GrowthCurve with_initial_values(GrowthCurve curve, const Constraints& constraints) {
    const auto pick = [](const Constraint& given, double guess) {
        return std::isnan(given.initial) ? guess : given.initial;
    };
    double level = 0;
    for (std::size_t i = 0; i < curve.waves.size(); ++i) {
        const WaveConstraints& given = constraints.waves[i];
        Sigmoid& wave = curve.waves[i];
        // A size is fitted as its logarithm, so it must stay positive whatever K the user gives.
        wave = {std::max(pick(given.level, level + wave.size) - level, 1e-3 * wave.size),
                pick(given.rate, wave.rate), pick(given.tau, wave.tau)};
        level += wave.size;
    }
    curve.delta = pick(constraints.delta, curve.delta);
    return curve;
}

/// Waves that the user has not named are interchangeable, and are numbered by their peaks.
bool interchangeable(const Constraints& constraints) {
    return std::ranges::none_of(constraints.waves, [](const WaveConstraints& wave) {
        return wave.level.bounded() || wave.rate.bounded() || wave.tau.bounded();
    });
}

Solution best_start(const Sample& sample, const Constraints& constraints,
                    std::span<const GrowthCurve> starts) {
    const Sample few = thin(sample, constraints.waves.size());
    const CurveProblem problem(few, constraints);
    Solution best{{}, infinity, false};
    bool best_in_order = false;
    for (const GrowthCurve& start : starts) {
        Solution found = solve(problem.least_squares(),
                               problem.point_of(with_initial_values(start, constraints)), rough);
        const bool in_order =
            interchangeable(constraints) ||
            std::ranges::is_sorted(problem.curve_at(found.point).waves, {}, &Sigmoid::tau);
        if (best.point.empty() || (in_order == best_in_order ? found.rss < best.rss : in_order)) {
            best = std::move(found);
            best_in_order = in_order;
        }
    }
    return best;
}

} // namespace

CurveFit fit_curve(const Sample& sample, const Constraints& constraints,
                   std::span<const GrowthCurve> starts) {
    const CurveProblem problem(sample, constraints);
    const LeastSquares& box = problem.least_squares();
    Solution solution = solve(box, best_start(sample, constraints, starts).point, fine);
    if (interchangeable(constraints)) {
        // The coordinates are moved as they are, so that one on a bound stays exactly there.
        std::vector<double>& point = solution.point;
        std::vector<std::array<double, 3>> waves;
        for (std::size_t i = 0; i + 1 < point.size(); i += 3) {
            waves.push_back({point[i], point[i + 1], point[i + 2]});
        }
        std::ranges::sort(waves, {}, [](const auto& wave) { return wave[2]; });
        for (std::size_t i = 0; i + 1 < point.size(); ++i) {
            point[i] = waves[i / 3][i % 3];
        }
    }

    CurveFit fit{problem.curve_at(solution.point), solution.rss, missing, solution.converged};
    double estimated = 0;
    for (std::size_t i = 0; i < solution.point.size(); ++i) {
        const double value = solution.point[i];
        if (box.lower[i] == box.upper[i]) {
            continue;
        }
        ++estimated;
        if (value == box.lower[i] || value == box.upper[i]) {
            constexpr std::array names{"K", "r", "tau"};
            const bool is_delta = i + 1 == solution.point.size();
            fit.at_bound.push_back(is_delta ? "delta" : names[i % 3] + std::to_string(i / 3 + 1));
        }
    }
    // Residuals under 1e-9 of the total are rounding. With that floor on the variance, curves that
    // fit exactly have the same likelihood, and BIC prefers the one with fewer parameters.
    const auto n = static_cast<double>(sample.days.size());
    const double variance = std::max(fit.rss / n, std::pow(1e-9 * sample.totals.back(), 2));
    fit.bic = n * (std::log(2 * std::numbers::pi * variance) + 1) + (estimated + 1) * std::log(n);
    fit.errors = problem.standard_errors(solution.point, variance * n / (n - estimated));
    return fit;
}

} // namespace cordon::curves
