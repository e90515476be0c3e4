// A search for the posterior's peaks that owes nothing to tempering. A peak that is narrow and far
// from the prior's bulk holds no mass until late in the tempering, when no particle is near it.
#pragma once

#include "search/bayes/mixture.hpp"

namespace cordon::search {

/// Climbs from each start by the BFGS method, with gradients by differences across lanes. Gives
/// Laplace's approximation at each of the highest distinct peaks, whose weight is its evidence.
/// Adds the runs that it makes to `evaluations`.
std::vector<Bump> find_peaks(const Target& target, const Particles& starts, double& evaluations);

} // namespace cordon::search
