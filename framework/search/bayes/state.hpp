// All that a sampler has done so far. One that starts from a copy goes on to the same bytes.
#pragma once

#include "search/bayes/chains.hpp"

#include <array>
#include <string>
#include <string_view>

namespace cordon::search {

struct SamplerState {
    enum class Phase : std::uint8_t { starting, tempering, sampling, finished };

    Phase phase = Phase::starting;
    std::size_t legs = 0; ///< Stretches of moves so far. Each has its own random numbers.
    double evaluations = 0;
    Moves moves{};
    std::size_t thinning = 1;
    /// Of a noisy likelihood: its filter's size, and the standard deviation of its logarithm.
    std::size_t particles = 0;
    double noise = missing;

    /// What proposals are fitted to: the particles, and later the draws of earlier rounds. No
    /// particle of one half descends from one of the other.
    std::array<Particles, 2> halves{};
    std::vector<Bump> peaks{};
    double power = 0;          ///< Of the likelihood, under which the halves are samples.
    double log_evidence = 0;   ///< At that power.
    std::size_t settled = 0;   ///< Legs at a power of 1.
    double prior_failures = 0; ///< The share of the prior whose runs fail.
    Point prior_failed_at{};

    std::size_t round = 0;
    double last_rhat = missing; ///< The worst of the round before.
    Particles chains{};
    Particles draws{}; ///< Of this round: the first of every chain, then the second, and so on.
    std::array<Particles, 2> visited{}; ///< By the even and the odd chains in this round.
    Tally tally{};                      ///< Of this round.

    /// For the same build on the same kind of machine.
    std::string to_bytes() const;
    /// None if they are cut short or too long.
    static std::optional<SamplerState> from_bytes(std::string_view bytes);
};

} // namespace cordon::search
