// The arithmetic of sequential Monte Carlo, which takes particles from the prior to the posterior
// by raising the power of the likelihood from 0 to 1.
#pragma once

#include "search/bayes/target.hpp"
#include "search/random.hpp"

namespace cordon::search {

/// The logarithm of the mean of the likelihood to the power `rise`, which is what the evidence
/// gains. Here and below, the particles' likelihoods are finite.
double log_mean_weight(std::span<const Particle> particles, double rise);
/// The greatest rise in the power, up to `most`, that leaves the weights an effective sample size
/// of `kept_share` of the particles.
double greatest_rise(std::span<const Particle> particles, double most, double kept_share);

/// Systematic resampling: each particle is taken in proportion to its likelihood to the power
/// `rise`, to within one.
Particles resample(std::span<const Particle> particles, double rise, std::size_t count,
                   Random& random);

/// How much chains remember of their starts: the correlation of the two in the log-likelihood, or
/// its mean over the coordinates if that is greater.
double memory_of(std::span<const Particle> starts, std::span<const Particle> ends);

} // namespace cordon::search
