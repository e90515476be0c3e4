// The posterior as a sampler sees it: a density over coordinates that have no bounds.
#pragma once

#include "core/workers.hpp"
#include "search/fit/priors.hpp"

#include <cordon/sdk/error.hpp>

namespace cordon::search {

struct BayesProblem {
    Priors priors;
    /// Sets `logs[i]` to the normalised log-likelihood of `points[i]`, or to NaN where a run fails.
    /// Several threads call it at once. No chain's point is evaluated twice.
    std::function<void(const Points& points, std::span<double> logs)> log_likelihood;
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
    Workers& workers() const { return workers_; }

    /// Of every value, the fixed ones too.
    Point values_at(std::span<const double> coordinates) const;
    Point coordinates_of(std::span<const double> values) const;

    /// Sets the densities from the coordinates, on this thread.
    void evaluate(std::span<Particle> particles) const;
    /// The same on all free threads.
    void evaluate_many(std::span<Particle> particles) const;
    /// An even sample of the prior, evaluated.
    Particles from_prior(std::size_t count, std::uint64_t seed) const;

private:
    const BayesProblem& problem_;
    Workers& workers_;
    std::vector<std::size_t> free_;
};

} // namespace cordon::search
