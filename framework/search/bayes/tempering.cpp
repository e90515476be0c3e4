#include "search/bayes/tempering.hpp"

#include "search/statistics.hpp"

#include <numeric>

namespace cordon::search {
namespace {

template <class Measure>
double correlation_in(std::span<const Particle> starts, std::span<const Particle> ends,
                      Measure measure) {
    const auto count = static_cast<double>(starts.size());
    double start_mean = 0;
    double end_mean = 0;
    for (std::size_t i = 0; i < starts.size(); ++i) {
        start_mean += measure(starts[i]) / count;
        end_mean += measure(ends[i]) / count;
    }
    double products = 0;
    double squares = 0;
    for (std::size_t i = 0; i < starts.size(); ++i) {
        const double start = measure(starts[i]) - start_mean;
        const double end = measure(ends[i]) - end_mean;
        products += start * end;
        squares += (start * start + end * end) / 2;
    }
    // What varies by rounding alone, as a likelihood that no value changes, has no memory.
    return squares > 1e-20 * start_mean * start_mean ? products / squares : 0;
}

double highest_of(std::span<const Particle> particles) {
    return std::ranges::max_element(particles, {}, &Particle::log_likelihood)->log_likelihood;
}

/// As shares of the highest, so that none overflows.
std::vector<double> weights_for(std::span<const Particle> particles, double rise) {
    std::vector<double> weights(particles.size());
    std::ranges::transform(particles, weights.begin(),
                           [rise, highest = highest_of(particles)](const Particle& one) {
                               return std::exp(rise * (one.log_likelihood - highest));
                           });
    return weights;
}

} // namespace

double log_mean_weight(std::span<const Particle> particles, double rise) {
    return rise * highest_of(particles) + std::log(mean(weights_for(particles, rise)));
}

double greatest_rise(std::span<const Particle> particles, double most, double kept_share) {
    const auto keeps_enough = [&](double rise) {
        const std::vector<double> weights = weights_for(particles, rise);
        const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
        return sum * sum >=
               kept_share * static_cast<double>(weights.size()) *
                   std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    };
    if (keeps_enough(most)) {
        return most;
    }
    // In the prior, log-likelihoods may differ by any power of ten, so logarithms are bisected.
    double low = std::log(1e-300);
    double high = std::log(most);
    while (high - low > 0.02) {
        const double middle = std::midpoint(low, high);
        (keeps_enough(std::exp(middle)) ? low : high) = middle;
    }
    return std::exp(low);
}

Particles resample(std::span<const Particle> particles, double rise, std::size_t count,
                   Random& random) {
    const std::vector<double> weights = weights_for(particles, rise);
    const double spacing =
        std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
    Particles taken;
    double left = random.uniform() * spacing;
    for (std::size_t i = 0; taken.size() < count; left += spacing) {
        while (i + 1 < particles.size() && left >= weights[i]) {
            left -= weights[i++];
        }
        taken.push_back(particles[i]);
    }
    return taken;
}

double memory_of(std::span<const Particle> starts, std::span<const Particle> ends) {
    const std::size_t size = starts.front().at.size();
    double sum = 0;
    for (std::size_t k = 0; k < size; ++k) {
        sum += correlation_in(starts, ends, [k](const Particle& one) { return one.at[k]; });
    }
    return std::max(sum / static_cast<double>(size),
                    correlation_in(starts, ends, std::mem_fn(&Particle::log_likelihood)));
}

} // namespace cordon::search
