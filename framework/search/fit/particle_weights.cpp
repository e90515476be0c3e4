#include "search/fit/particle_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cordon::search {
namespace {

double sum_of_squares(std::span<const double> values) {
    return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

} // namespace

ParticleWeights::ParticleWeights(std::size_t count, std::uint64_t seed)
    : random_(seed), logs_(count), weights_(count, 1 / static_cast<double>(count)), parents_(count),
      effective_(static_cast<double>(count)), founders_(count), gains_(count) {
    std::iota(founders_.begin(), founders_.end(), 0U);
}

bool ParticleWeights::update() {
    const double highest = std::ranges::max(logs_);
    if (!std::isfinite(highest)) {
        return false;
    }
    std::ranges::transform(logs_, weights_.begin(),
                           [highest](double log) { return std::exp(log - highest); });
    const double sum = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (const double scale = 1 / sum; double& weight : weights_) {
        weight *= scale;
    }
    log_mean_ = highest + std::log(sum / static_cast<double>(logs_.size()));
    effective_ = 1 / sum_of_squares(weights_);
    return true;
}

std::span<const std::uint32_t> ParticleWeights::resample() {
    const std::size_t count = logs_.size();
    const double even = 1 / static_cast<double>(count);
    // Rounding must not carry the last child past the last particle that has a weight.
    std::size_t last = count - 1;
    while (weights_[last] == 0) {
        --last;
    }
    std::uint32_t parent = 0;
    double left = random_.uniform() * even;
    for (std::uint32_t& chosen : parents_) {
        while (parent < last && left >= weights_[parent]) {
            left -= weights_[parent++];
        }
        chosen = parent;
        left += even;
    }

    gains_ = gains();
    const std::vector<std::uint32_t> before = founders_;
    std::size_t families = 0;
    for (std::size_t i = 0; i < count; ++i) {
        founders_[i] = before[parents_[i]];
        families += i == 0 || founders_[i] != founders_[i - 1] ? 1 : 0; // They stay in order.
    }
    // The sum of their squares then has an error of about a third.
    constexpr std::size_t fewest_families = 20;
    if (families < fewest_families) {
        variance_ += sum_of_squares(gains_);
        std::ranges::fill(gains_, 0);
        std::iota(founders_.begin(), founders_.end(), 0U);
    }

    log_before_ += log_mean_;
    log_mean_ = 0;
    std::ranges::fill(logs_, 0);
    std::ranges::fill(weights_, even);
    effective_ = static_cast<double>(count);
    return parents_;
}

std::vector<double> ParticleWeights::gains() const {
    std::vector<double> gains = gains_;
    const double even = 1 / static_cast<double>(weights_.size());
    for (std::size_t i = 0; i < weights_.size(); ++i) {
        gains[founders_[i]] += weights_[i] - even;
    }
    return gains;
}

double ParticleWeights::standard_error() const {
    return std::sqrt(variance_ + sum_of_squares(gains()));
}

} // namespace cordon::search
