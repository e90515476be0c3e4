// The posterior as a sampler sees it: a density over coordinates that have no bounds.
#pragma once

#include "core/workers.hpp"
#include "search/fit/priors.hpp"

#include <cordon/sdk/error.hpp>

#include <optional>

namespace cordon::search {

/// A likelihood that can only be estimated without bias, as by a particle filter. Chains that keep
/// the estimate at their point still have the exact posterior (Andrieu and Roberts 2009, Annals of
/// Statistics 37:697), but they stick where it is noisy.
struct NoisyLikelihood {
    /// The logarithm of an estimate, which may be minus infinity, or NaN where a run fails. Its
    /// variance falls as 1 / `particles`. It depends on its arguments alone, and is independent of
    /// that at any other point or `repeat`. Chains use repeat 0. Several threads call it at once.
    std::function<double(std::span<const double> point, std::size_t particles,
                         std::uint64_t repeat)>
        estimate;
    /// The sampler starts with the least, and takes more where the noise calls for it.
    std::size_t least_particles;
    std::size_t most_particles;
};

struct BayesProblem {
    Priors priors;
    /// Sets `logs[i]` to the normalised log-likelihood of `points[i]`, or to NaN where a run fails.
    /// Several threads call it at once. No chain's point is evaluated twice.
    std::function<void(const Points& points, std::span<double> logs)> log_likelihood;
    std::optional<NoisyLikelihood> noisy{}; ///< In place of `log_likelihood`.
};

/// A point with its densities. Its coordinates are the logits of the free values' shares of their
/// ranges. Near a bound that is the logarithm of the distance from it, so `min: 0` serves a value
/// that spans powers of ten.
struct Particle {
    Point at;
    double log_prior = -infinity; ///< Of the coordinates.
    double log_likelihood = missing;

    bool failed() const { return std::isnan(log_likelihood); }
    /// Of the prior times a power of the likelihood, which is above 0.
    double log_density(double power = 1) const {
        return failed() ? -infinity : log_prior + power * log_likelihood;
    }
};

using Particles = std::vector<Particle>;

class Target {
public:
    /// Both must outlive it.
    Target(const BayesProblem& problem, Workers& workers);

    std::size_t dimensions() const { return free_.size(); }
    bool is_noisy() const { return problem_.noisy.has_value(); }
    Workers& workers() const { return workers_; }

    /// For a noisy likelihood, from now on.
    void set_particles(std::size_t count) { filter_size_ = count; }
    /// The mean variance of a noisy log-likelihood at some of these, from two estimates at each.
    double noise_variance(std::span<const Particle> particles, double& evaluations) const;

    /// Of every value, the fixed ones too.
    Point values_at(std::span<const double> coordinates) const;
    Point coordinates_of(std::span<const double> values) const;

    /// Sets the densities from the coordinates, on this thread.
    void evaluate(std::span<Particle> particles) const;
    /// The same on all free threads and ranks.
    void evaluate_many(std::span<Particle> particles) const;
    /// An even sample of the prior, evaluated.
    Particles from_prior(std::size_t count, std::uint64_t seed) const;

private:
    const BayesProblem& problem_;
    Workers& workers_;
    std::vector<std::size_t> free_;
    std::size_t filter_size_ = 0;
};

} // namespace cordon::search
