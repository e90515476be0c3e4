// Exact draws, many at once. Each depends on its own parameters, key and counter alone.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cordon::chance {

/// The largest size of a binomial, and mean of a Poisson. Sums of such counts are still exact.
inline constexpr double most_people = 1e15;

/// Every array of a call is read or written up to the next multiple of this past its count.
inline constexpr std::size_t draw_padding = 8;

/// Draw i uses the counter (`streams[i]`, `positions[i]`); see streams.hpp.
struct Counters {
    std::size_t count;
    std::uint64_t key;
    const std::uint64_t* streams;
    const std::uint64_t* positions;
};

struct EventSweep;

/// Parameters must be at least 0, and sizes whole numbers. Only a hazard may be infinite.
struct Samplers {
    /// How many of `size` leave, each with the chance 1 - exp(-hazard).
    void (*binomial_by_hazard)(const Counters&, const double* size, const double* hazard,
                               double* out);
    /// The same with the chance part / (part + rest), or 0 if both are 0. Unlike a chance, that
    /// keeps its digits near 1.
    void (*binomial_by_odds)(const Counters&, const double* size, const double* part,
                             const double* rest, double* out);
    void (*poisson)(const Counters&, const double* mean, double* out);
    /// An exponential of mean 1, and an independent uniform between 0 and 1. Neither is ever 0.
    /// Each has 32 random bits, so that positions 2k and 2k + 1 can share one counter.
    void (*exponential)(const Counters&, double* out, double* uniform);
    /// See event_sweep.hpp.
    std::uint64_t (*next_events)(const EventSweep&);
};

/// For one of CORDON_ISA_*. All give the same bits.
const Samplers& samplers_for(std::uint32_t instruction_set);

} // namespace cordon::chance
