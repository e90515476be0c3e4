// Metropolis-Hastings chains that advance side by side, and so fill the lanes.
#pragma once

#include "search/bayes/mixture.hpp"

namespace cordon::search {

/// What became of some proposals.
struct Tally {
    double jumps = 0;
    double jumps_taken = 0;
    double steps = 0;
    double steps_taken = 0;
    double steps_failed = 0;
    Point failed_at{}; ///< The coordinates of one step whose run failed.

    void add(const Tally& more);
};

/// A move is a jump to an independent draw of the mixture, or a step from where the chain is.
/// Jumps cross between modes, and are all that a few values need. Steps work however poorly the
/// mixture fits.
struct Moves {
    double jump_share = 0.5;
    double step_size = 0.5;

    void adapt(const Tally& tally, bool is_noisy);
};

struct Leg {
    double power; ///< Of the likelihood.
    std::size_t kept;
    std::size_t thinning; ///< The moves from one kept state to the next.
    std::uint64_t seed;
};

/// Moves each chain on, and appends the states that it keeps to `kept`: the first of every chain,
/// then the second, and so on. Each chain has its own random numbers, so threads and ranks
/// change nothing.
Tally advance_chains(const Target& target, const Mixture& mixture, const Moves& moves,
                     const Leg& leg, Particles& chains, Particles& kept);

} // namespace cordon::search
