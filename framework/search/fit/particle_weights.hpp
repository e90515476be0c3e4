// The weights of a particle filter (Gordon, Salmond and Smith 1993), and the estimate of the
// likelihood that they give. That estimate is unbiased, though its logarithm is too low on average.
#pragma once

#include "search/random.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace cordon::search {

class ParticleWeights {
public:
    ParticleWeights(std::size_t count, std::uint64_t seed);

    /// The logarithm of each weight. The caller adds each report's log-densities, and then calls
    /// `update`.
    std::span<double> logs() { return logs_; }
    /// False if no particle has any weight left, after which nothing else may be called.
    bool update();

    /// The effective sample size, from 1 to the count.
    double effective() const { return effective_; }
    /// Gives each particle's parent, and makes the weights equal. It is systematic: a parent has
    /// its expected number of children, to within one. The span lasts until the next call.
    std::span<const std::uint32_t> resample();

    double log_likelihood() const { return log_before_ + log_mean_; }
    /// The standard deviation of `log_likelihood`, from this one filter. It is too low where it is
    /// not well under 1.
    double standard_error() const;

private:
    /// What the family of each founder has gained in weight, with the present weights counted.
    std::vector<double> gains() const;

    Random random_;
    std::vector<double> logs_;
    std::vector<double> weights_; ///< They add up to 1.
    std::vector<std::uint32_t> parents_;
    double effective_;
    double log_before_ = 0; ///< The log-likelihood at the last resampling,
    double log_mean_ = 0;   ///< and what it has gained since.

    // The estimate's relative error is nearly the sum of what the families of particles gain in
    // weight between resamplings, and families are nearly independent (Chan and Lai 2013, Annals of
    // Statistics 41:2877). Once few are left, their part is added up and new ones are founded.
    std::vector<std::uint32_t> founders_;
    std::vector<double> gains_;
    double variance_ = 0;
};

} // namespace cordon::search
