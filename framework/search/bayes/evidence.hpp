// The evidence: the mean of the likelihood over the prior.
#pragma once

#include <cstddef>
#include <span>

namespace cordon::search {

struct Evidence {
    double log;
    double standard_error; ///< Of the logarithm, from the sampling alone.
};

/// The optimal bridge of Meng and Wong (1996), Statistica Sinica 6:831. Both samples hold the
/// logarithm of prior times likelihood over a proposal's density: one at independent draws of that
/// proposal, and one at draws of the posterior, which lie chain after chain.
Evidence bridge_evidence(std::span<const double> at_proposals, std::span<const double> at_draws,
                         std::size_t chains);

} // namespace cordon::search
