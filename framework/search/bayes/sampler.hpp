// Draws from a posterior, with no tuning and no gradients of the model.
//
// 1. Sequential Monte Carlo tempers a sample of the prior into one of the posterior. It is
//    waste-free (Dau and Chopin 2022, JRSS B 84:114): at each power a few particles start chains,
//    and all that those keep are the next particles.
// 2. Climbs from the prior look for peaks that the tempering has lost, and add them to the
// proposal.
// 3. Chains run in rounds. A round's proposal is fixed, so its draws are those of plain Markov
//    chains. If they have not mixed, they serve to fit a better proposal for a longer round.
//
// A noisy likelihood takes the same path, but with no climbs, and with a filter that grows during
// the tempering until its noise is small enough.
#pragma once

#include "search/bayes/diagnostics.hpp"
#include "search/bayes/evidence.hpp"
#include "search/bayes/state.hpp"

namespace cordon::search {

struct SamplerOptions {
    std::uint64_t seed = 1;
    std::size_t chains = 32;
    std::size_t draws_per_chain = 125;
    /// No round starts that would take the runs past this. Tempering and one round always end.
    double evaluations = 1e6;
    /// A guess of the values to climb from. May be empty.
    Point start{};
    /// Called between legs of the work, on the caller's thread. May be empty.
    std::function<void(const SamplerState&)> observe{};
};

/// Runs that failed, which count as impossible.
struct FailedRuns {
    double share = 0;
    Point example{}; ///< Its values. Empty if none failed.
};

struct Posterior {
    Points draws; ///< Of every value, chain after chain.
    std::size_t chains = 0;
    std::vector<double> log_likelihoods{};
    std::vector<Mixing> mixing{}; ///< By value.
    Evidence evidence{};
    /// The draws of each mode, the largest first, and the values in which the modes lie apart.
    std::vector<std::vector<std::size_t>> modes{};
    std::vector<std::size_t> apart_in{};
    double evaluations = 0;
    FailedRuns in_prior{};
    FailedRuns nearby{}; ///< Among the chains' steps in the last round.
    /// As in SamplerState.
    std::size_t particles = 0;
    double noise = missing;

    /// Value `k` of some draws, such as those of a mode.
    std::vector<double> values_in(std::span<const std::size_t> members, std::size_t k) const {
        std::vector<double> values(members.size());
        std::ranges::transform(members, values.begin(), [&](std::size_t i) { return draws[i][k]; });
        return values;
    }
    bool converged() const { return std::ranges::all_of(mixing, &Mixing::is_enough); }
};

/// At least one value must be free. Has no draws if no point of the prior has a likelihood.
/// `state` is a new one, or one that `observe` was given under the same problem and options.
Posterior sample_posterior(const BayesProblem& problem, const SamplerOptions& options,
                           Workers& workers, SamplerState state = {});

} // namespace cordon::search
