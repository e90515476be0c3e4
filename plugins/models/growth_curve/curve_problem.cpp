#include "curve_problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace cordon::curves {
namespace {

/// The floor keeps the logarithm of a bound at 0 finite.
double log_of(double value) { return std::log(std::max(value, 1e-100)); }

/// The user's bounds, and where there are none, wide ones that only keep the numbers finite.
void add_bounds(LeastSquares& problem, const Constraint& given, double min, double max, bool log) {
    min = std::isnan(given.min) ? std::fmin(min, given.max) : given.min;
    max = std::isnan(given.max) ? std::max(max, min) : given.max;
    problem.lower.push_back(log ? log_of(min) : min);
    problem.upper.push_back(log ? log_of(max) : max);
}

} // namespace

CurveProblem::CurveProblem(const Sample& sample, const Constraints& constraints)
    : condenser_(sample), problem_{[this](auto point, auto& residuals, auto& jacobian) {
                                       return evaluate(point, residuals, jacobian);
                                   },
                                   {},
                                   {}} {
    const double total = std::ranges::max(sample.totals);
    const double length = sample.days.back();
    for (const WaveConstraints& wave : constraints.waves) {
        by_level_.push_back(wave.level.bounded());
        add_bounds(problem_, wave.level, 1e-6 * total, 1000 * total, true);
        add_bounds(problem_, wave.rate, 0.01 / length, 10, true);
        add_bounds(problem_, wave.tau, -length, 3 * length, false);
    }
    add_bounds(problem_, constraints.delta, 0, 20, false);
}

std::vector<double> CurveProblem::point_of(const GrowthCurve& curve) const {
    std::vector<double> point;
    double level = 0;
    for (std::size_t i = 0; i < curve.waves.size(); ++i) {
        const Sigmoid& wave = curve.waves[i];
        level += wave.size;
        point.insert(point.end(),
                     {log_of(by_level_[i] ? level : wave.size), log_of(wave.rate), wave.tau});
    }
    point.push_back(curve.delta);
    return point;
}

GrowthCurve CurveProblem::curve_at(std::span<const double> point) const {
    GrowthCurve curve{.delta = point.back()};
    double level = 0;
    for (std::size_t i = 0; i < by_level_.size(); ++i) {
        const double size = std::exp(point[3 * i]) - (by_level_[i] ? level : 0);
        curve.waves.push_back({size, std::exp(point[3 * i + 1]), point[3 * i + 2]});
        level += size;
    }
    return curve;
}

double CurveProblem::evaluate(std::span<const double> point, std::vector<double>& residuals,
                              std::vector<double>& jacobian) const {
    const GrowthCurve curve = curve_at(point);
    const WeightedSample sample = condenser_.under(curve);
    const std::size_t rows = sample.days.size();
    residuals.resize(rows);
    jacobian.resize(rows * point.size());
    const auto column = [&](std::size_t i) { return std::span(jacobian).subspan(i * rows, rows); };
    const bool shape_is_free = problem_.lower.back() < problem_.upper.back();
    const std::span<double> by_delta = column(point.size() - 1);
    std::ranges::fill(by_delta, 0);
    std::ranges::transform(sample.totals, residuals.begin(), [](double y) { return -y; });

    // Where a later wave's K is a coordinate, enlarging an earlier wave shrinks that one by as
    // much. So the waves are taken from the last, and `displaced` holds the shape of the one that
    // shrinks.
    std::vector<double> displaced(rows, 0);
    for (std::size_t i = curve.waves.size(); i-- > 0;) {
        const Sigmoid& wave = curve.waves[i];
        const double amplitude = std::exp(point[3 * i]);
        const bool displaces = by_level_[i];
        for (std::size_t row = 0; row < rows; ++row) {
            const double t = sample.days[row];
            const SigmoidPoint at(wave, curve.delta, t);
            const double scale = sample.scales[row];
            const double daily = scale * wave.size * wave.rate * at.slope();
            residuals[row] += wave.size * at.share;
            column(3 * i)[row] = scale * amplitude * (at.share - displaced[row]);
            column(3 * i + 1)[row] = daily * (t - wave.tau);
            column(3 * i + 2)[row] = -daily;
            by_delta[row] += shape_is_free ? scale * wave.size * at.by_delta(curve.delta) : 0;
            displaced[row] = displaces ? at.share : displaced[row];
        }
    }
    std::ranges::transform(residuals, sample.scales, residuals.begin(), std::multiplies{});
    return sample.remainder;
}

std::vector<double> CurveProblem::standard_errors(std::span<const double> point,
                                                  double variance) const {
    const std::vector<double> inverse = inverse_information(problem_, point);
    if (inverse.empty()) {
        return {};
    }
    const std::size_t size = point.size();
    const auto error = [&](double form) { return form > 0 ? std::sqrt(variance * form) : missing; };
    std::vector<double> errors;
    std::size_t base = 0;
    for (std::size_t i = 0; i < by_level_.size(); ++i) {
        // K is the sum of the amplitudes since the last wave whose own K is a coordinate.
        base = by_level_[i] ? i : base;
        double form = 0;
        for (std::size_t a = 3 * base; a <= 3 * i; a += 3) {
            for (std::size_t b = 3 * base; b <= 3 * i; b += 3) {
                form += std::exp(point[a] + point[b]) * inverse[a * size + b];
            }
        }
        const std::size_t rate = 3 * i + 1;
        errors.insert(errors.end(),
                      {error(form), std::exp(point[rate]) * error(inverse[rate * (size + 1)]),
                       error(inverse[(rate + 1) * (size + 1)])});
    }
    errors.push_back(error(inverse.back()));
    return errors;
}

} // namespace cordon::curves
