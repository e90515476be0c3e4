#include "search/law.hpp"

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/triangular.hpp>
#include <boost/math/distributions/uniform.hpp>

#include <cmath>
#include <exception>
#include <limits>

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
    case Law::Kind::uniform: break;
    }
    return work(math::uniform_distribution<double, Policy>(a, b));
} catch (const std::exception&) {
    return std::numeric_limits<double>::quiet_NaN();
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

} // namespace cordon::search
