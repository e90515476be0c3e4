#include "search/law.hpp"

#include "search/log_gamma.hpp"

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/triangular.hpp>
#include <boost/math/distributions/uniform.hpp>

#include <cmath>
#include <exception>
#include <limits>
#include <numbers>

namespace cordon::search {
namespace {

namespace math = boost::math;
// Without long double, which is slower and differs between processors.
using Policy = math::policies::policy<math::policies::promote_double<false>>;

template <class Work>
double with_distribution(const Law& law, Work work) try {
    const auto [a, b, c] = law.parameters;
    switch (law.kind) {
    case Law::Kind::normal: return work(math::normal_distribution<double, Policy>(a, b));
    case Law::Kind::lognormal: return work(math::lognormal_distribution<double, Policy>(a, b));
    case Law::Kind::gamma: return work(math::gamma_distribution<double, Policy>(a, b));
    case Law::Kind::beta: return work(math::beta_distribution<double, Policy>(a, b));
    case Law::Kind::triangular: return work(math::triangular_distribution<double, Policy>(a, b, c));
    case Law::Kind::exponential: return work(math::gamma_distribution<double, Policy>(1, a));
    case Law::Kind::cauchy: return work(math::cauchy_distribution<double, Policy>(a, b));
    case Law::Kind::uniform: break;
    }
    return work(math::uniform_distribution<double, Policy>(a, b));
} catch (const std::exception&) {
    return std::numeric_limits<double>::quiet_NaN();
}

/// The logarithm of base^power, where 0^0 is 1.
double log_power(double base, double power) { return power == 0 ? 0 : power * std::log(base); }

double log_gamma_of_shape(double shape) {
    return shape > 0 ? log_gamma(shape) : std::numeric_limits<double>::quiet_NaN();
}

} // namespace

Law Law::with_moments(Kind kind, double mean, double deviation) {
    const double variance = deviation * deviation;
    switch (kind) {
    case Kind::uniform:
        return {kind, {mean - std::sqrt(3 * variance), mean + std::sqrt(3 * variance)}};
    case Kind::triangular:
        return {kind, {mean - std::sqrt(6 * variance), mean, mean + std::sqrt(6 * variance)}};
    case Kind::lognormal: {
        const double log_variance = std::log1p(variance / (mean * mean));
        return {kind, {std::log(mean) - log_variance / 2, std::sqrt(log_variance)}};
    }
    case Kind::gamma: return {kind, {mean * mean / variance, variance / mean}};
    case Kind::beta: {
        const double size = mean * (1 - mean) / variance - 1;
        return {kind, {mean * size, (1 - mean) * size}};
    }
    case Kind::exponential: return {kind, {mean}};
    case Kind::cauchy:
    case Kind::normal: break;
    }
    return {kind, {mean, deviation}};
}

double Law::quantile(double level) const {
    return with_distribution(*this, [&](const auto& law) { return math::quantile(law, level); });
}

double Law::below(double value) const {
    return with_distribution(*this, [&](const auto& law) {
        const auto [lowest, highest] = math::support(law);
        if (value <= lowest || value >= highest) {
            return value <= lowest ? 0.0 : 1.0;
        }
        return math::cdf(law, value);
    });
}

std::array<double, 2> Law::support() const {
    constexpr double endless = std::numeric_limits<double>::infinity();
    switch (kind) {
    case Kind::uniform: return {parameters[0], parameters[1]};
    case Kind::triangular: return {parameters[0], parameters[2]};
    case Kind::beta: return {0, 1};
    case Kind::lognormal:
    case Kind::gamma:
    case Kind::exponential: return {0, endless};
    case Kind::normal:
    case Kind::cauchy: break;
    }
    return {-endless, endless};
}

// Boost 1.74 has no logarithms of densities, and the densities themselves underflow in the tails.
double Law::log_density(double value) const {
    const auto [a, b, c] = parameters;
    const auto [lowest, highest] = support();
    if (value < lowest || value > highest || (kind == Kind::lognormal && value == 0)) {
        return -std::numeric_limits<double>::infinity();
    }
    const auto squared = [centre = a, spread = b](double x) {
        return (x - centre) * (x - centre) / (spread * spread);
    };
    const double root_two_pi = std::sqrt(2 * std::numbers::pi);
    switch (kind) {
    case Kind::normal: return -squared(value) / 2 - std::log(b * root_two_pi);
    case Kind::lognormal: return -squared(std::log(value)) / 2 - std::log(value * b * root_two_pi);
    case Kind::gamma:
        return log_power(value, a - 1) - value / b - a * std::log(b) - log_gamma_of_shape(a);
    case Kind::beta:
        return log_power(value, a - 1) + log_power(1 - value, b - 1) + log_gamma_of_shape(a + b) -
               log_gamma_of_shape(a) - log_gamma_of_shape(b);
    case Kind::triangular: {
        const double height = value < b   ? (value - a) / (b - a)
                              : value > b ? (c - value) / (c - b)
                                          : 1;
        return std::log(2 * height / (c - a));
    }
    case Kind::exponential: return -value / a - std::log(a);
    case Kind::cauchy: return -std::log1p(squared(value)) - std::log(std::numbers::pi * b);
    case Kind::uniform: break;
    }
    return -std::log(b - a);
}

std::array<double, 2> Law::log_density_slopes(double value) const {
    const auto [a, b, c] = parameters;
    // Of the logarithm of base^power.
    const auto of_power = [](double base, double power) {
        return power == 0 ? std::array{0.0, 0.0} : std::array{power / base, -power / (base * base)};
    };
    switch (kind) {
    case Kind::normal: return {(a - value) / (b * b), -1 / (b * b)};
    case Kind::lognormal: {
        const double pull = 1 + (std::log(value) - a) / (b * b);
        return {-pull / value, (pull - 1 / (b * b)) / (value * value)};
    }
    case Kind::gamma: {
        const auto [first, second] = of_power(value, a - 1);
        return {first - 1 / b, second};
    }
    case Kind::beta: {
        const auto left = of_power(value, a - 1);
        const auto right = of_power(1 - value, b - 1);
        return {left[0] - right[0], left[1] + right[1]};
    }
    case Kind::triangular: return of_power(value - (value < b ? a : c), value == b ? 0 : 1);
    case Kind::exponential: return {-1 / a, 0};
    case Kind::cauchy: {
        const double apart = value - a;
        const double sum = b * b + apart * apart;
        return {-2 * apart / sum, 2 * (apart * apart - b * b) / (sum * sum)};
    }
    case Kind::uniform: break;
    }
    return {0, 0};
}

} // namespace cordon::search
