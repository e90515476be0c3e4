#include "gamma_law.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cordon::cori {
namespace {

// Boost would otherwise work in long double, which is several times slower.
using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The Cornish-Fisher expansion in 1 / sqrt(shape), at the standard normal's quantile `z`.
double expansion(double shape, double z) {
    const double w = z * z;
    const double root = std::sqrt(shape);
    double sum = -z * (((3753 * w + 4353) * w - 289517) * w - 289717) / 146966400;
    sum = sum / root + (((12 * w - 243) * w - 923) * w + 1472) / 204120;
    sum = sum / root + z * ((9 * w + 256) * w - 433) / 38880;
    sum = sum / root - ((3 * w + 7) * w - 16) / 810;
    sum = sum / root + z * (w - 7) / 36;
    return shape + z * root + (w - 1) / 3 + sum / root;
}

} // namespace

std::vector<double> discretise_serial_interval(double mean, double sd) {
    const double shape = std::pow((mean - 1) / sd, 2);
    const double scale = sd * sd / (mean - 1);
    // A weight is the second difference of the mean excess over x. Written with upper tails, the
    // excess vanishes far out instead of growing, so that small weights keep their digits.
    const auto excess = [&](double x) {
        return x <= 0 ? mean - 1 - x
                      : (mean - 1) * boost::math::gamma_q(shape + 1, x / scale, Policy()) -
                            x * boost::math::gamma_q(shape, x / scale, Policy());
    };
    // The weights end where the rest is lost in rounding, or after 27 years.
    constexpr std::size_t longest = 10'000;
    std::vector<double> weights{0};
    double before = excess(-1);
    double last = excess(0);
    while (before > 1e-18 && weights.size() < longest) {
        const double next = excess(static_cast<double>(weights.size()));
        weights.push_back(std::max(0.0, next - 2 * last + before));
        before = last;
        last = next;
    }
    return weights;
}

GammaQuantiles::GammaQuantiles(std::vector<double> probabilities)
    : probabilities_(std::move(probabilities)), latest_(probabilities_.size()) {
    double widest = 2;
    for (const double probability : probabilities_) {
        normal_.push_back(-std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, Policy()));
        widest = std::max(widest, std::abs(normal_.back()));
    }
    // The expansion is in powers of z / sqrt(shape), which from here on is under 0.12.
    large_shape_ = 75 * widest * widest;
}

const std::vector<double>& GammaQuantiles::operator()(double shape) {
    if (shape >= large_shape_) {
        std::ranges::transform(normal_, latest_.begin(),
                               [&](double z) { return expansion(shape, z); });
        return latest_;
    }
    // Whole counts give only a few hundred small shapes, so each is worked out once.
    constexpr std::size_t most_known = 100'000;
    if (known_.size() >= most_known) {
        known_.clear();
    }
    const auto [found, is_new] = known_.try_emplace(shape);
    if (is_new) {
        for (const double probability : probabilities_) {
            found->second.push_back(boost::math::gamma_p_inv(shape, probability, Policy()));
        }
    }
    return found->second;
}

} // namespace cordon::cori
