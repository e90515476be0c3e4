// Making a proposal from a sample.
#pragma once

#include "search/bayes/mixture.hpp"

#include <array>

namespace cordon::search {

Particles joined(const std::array<Particles, 2>& halves);

/// The logarithm of each particle's posterior density over the proposal's.
std::vector<double> log_ratios(const Mixture& proposal, std::span<const Particle> particles);

/// Fitted to `sample`, in as much detail as `held_out` bears out. Each of `peaks` is weighted by
/// its share of the posterior, and is added if the sample has not reached it.
Mixture proposal_for_particles(const Particles& sample, const Particles& held_out,
                               std::span<const Bump> peaks);

/// The same from both halves of a sample of the posterior. Chains stick where a proposal is thin,
/// as at the ends of a ridge, so it has further components for the particles that it covers worst.
Mixture proposal_for_chains(const std::array<Particles, 2>& halves, std::span<const Bump> peaks);

} // namespace cordon::search
