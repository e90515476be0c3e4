#include "search/fit/delay.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace cordon::search {
namespace {

/// The mean of max(0, day - delay), which is the integral of the law's `below` from 0. The two
/// usual laws have it in closed form, so that their numbers are cheap to fit.
std::optional<double> integral_below(const Law& law, double day) {
    const double a = law.parameters[0];
    const double b = law.parameters[1];
    if (law.kind == Law::Kind::gamma) {
        return day * law.below(day) - a * b * Law{law.kind, {a + 1, b}}.below(day);
    }
    if (law.kind == Law::Kind::lognormal) {
        return day * law.below(day) -
               std::exp(a + b * b / 2) * Law{law.kind, {a + b * b, b}}.below(day);
    }
    return std::nullopt;
}

} // namespace

/// The share reported within d days is the mean of `below` over the times from d to d + 1.
std::vector<double> delay_weights(const Law& law, std::size_t most) {
    constexpr double negligible = 1e-9;
    constexpr unsigned most_halvings = 12;
    const double negative = law.below(0);
    const auto below = [&](double day) { return (law.below(day) - negative) / (1 - negative); };
    std::vector<double> weights;
    double integral = 0;
    double reported = 0;
    while (weights.size() < most && reported < 1 - negligible) {
        const auto day = static_cast<double>(weights.size());
        const std::optional<double> closed = integral_below(law, day + 1);
        const double share = closed ? *closed - integral
                                    : boost::math::quadrature::gauss_kronrod<double, 15>::integrate(
                                          below, day, day + 1, most_halvings, negligible);
        if (!std::isfinite(share)) {
            return {};
        }
        integral = closed.value_or(0);
        weights.push_back(std::max(0.0, share - reported));
        reported = std::max(reported, share);
    }
    return weights;
}

std::vector<double> delay_weights(std::span<const double> delays, std::span<const double> chances,
                                  std::size_t most) {
    std::vector<double> weights(1);
    const auto add = [&](double day, double weight) {
        if (day < static_cast<double>(most)) {
            const auto index = static_cast<std::size_t>(day);
            weights.resize(std::max(weights.size(), index + 1));
            weights[index] += weight;
        }
    };
    for (std::size_t i = 0; i < delays.size(); ++i) {
        const double whole = std::floor(delays[i]);
        add(whole, chances[i] * (1 - (delays[i] - whole)));
        add(whole + 1, chances[i] * (delays[i] - whole));
    }
    return weights;
}

} // namespace cordon::search
