#include "search/fit/predictive.hpp"

#include "search/gamma_draw.hpp"

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include <algorithm>
#include <limits>

namespace cordon::search {
namespace {

/// `Random` as Boost's distributions take it.
struct BoostEngine {
    using result_type = std::uint64_t;
    Random& random;

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() const { return random.bits(); }
};

/// Above this variance a count is normal to a thousandth of its spread, and may not fit an integer.
constexpr double normal_from = 1e6;

double draw_poisson(Random& random, double mean) {
    if (!(mean > 0) || mean > normal_from) {
        return mean > 0 ? std::round(mean + std::sqrt(mean) * random.normal()) : 0;
    }
    BoostEngine engine{random};
    return boost::random::poisson_distribution<int, double>(mean)(engine);
}

double draw_binomial(Random& random, double trials, double chance) {
    if (chance <= 0 || chance >= 1) {
        return chance <= 0 ? 0 : trials;
    }
    if (const double variance = trials * chance * (1 - chance); variance > normal_from) {
        return std::round(trials * chance + std::sqrt(variance) * random.normal());
    }
    BoostEngine engine{random};
    return static_cast<double>(boost::random::binomial_distribution<std::int64_t, double>(
        static_cast<std::int64_t>(trials), chance)(engine));
}

} // namespace

std::vector<double> Predictive::quantiles(std::span<const double> levels, std::size_t samples,
                                          std::uint64_t seed) const {
    constexpr double poisson_k = 1e12; // Beyond it, the gamma factor is 1 to six digits.
    const auto simulate = [&](std::size_t draw, Random random) {
        const double predicted = predictions[draw];
        switch (law) {
        case ErrorLaw::poisson: return draw_poisson(random, predicted);
        case ErrorLaw::negative_binomial: {
            const double k = std::min(noises[draw], poisson_k);
            return draw_poisson(random, predicted * draw_gamma(random, k) / k);
        }
        case ErrorLaw::lognormal:
            return predicted > 0 ? predicted * std::exp(noises[draw] * random.normal()) : 0;
        case ErrorLaw::binomial: return draw_binomial(random, trials, predicted);
        case ErrorLaw::normal: break;
        }
        return predicted + noises[draw] * random.normal();
    };
    // Each draw is used equally often.
    const std::size_t rounds = std::max<std::size_t>(1, samples / predictions.size());
    std::vector<double> values(rounds * predictions.size());
    // Each sample has its own stream, so that one seed gives bands that are smooth from day to day.
    Random seeds(seed);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = simulate(i / rounds, Random(seeds.bits()));
    }
    std::vector<double> found;
    auto from = values.begin();
    for (const double level : levels) {
        const double rank = std::ceil(level * static_cast<double>(values.size())) - 1;
        const auto nth = values.begin() + static_cast<std::ptrdiff_t>(rank);
        std::nth_element(from, nth, values.end());
        found.push_back(*nth);
        from = nth;
    }
    return found;
}

/// With K intervals, each of coverage 1 - alpha, the score is the sum of |y - median| / 2 and of
/// alpha / 2 times each interval's score, over K + 1/2.
IntervalScore interval_score(std::span<const double> levels, std::span<const double> quantiles,
                             double observed) {
    const std::size_t intervals = levels.size() / 2;
    const double weight = 1 / (static_cast<double>(intervals) + 0.5);
    IntervalScore score;
    for (std::size_t i = 0; i <= intervals; ++i) {
        const double lower = quantiles[i];
        const double upper = quantiles[levels.size() - 1 - i];
        const double miss = i < intervals ? weight : weight / 2;
        score.dispersion += weight * levels[i] * (upper - lower);
        score.overprediction += miss * std::max(0.0, lower - observed);
        score.underprediction += miss * std::max(0.0, observed - upper);
    }
    return score;
}

} // namespace cordon::search
