// Fisher's scoring: the local search of a fit, from many starts at once.
#pragma once

#include "search/fit/likelihood.hpp"
#include "search/fit/priors.hpp"

#include <functional>

namespace cordon::search {

struct FitProblem {
    std::vector<Range> ranges;
    /// There must be more observations than free ranges that have no prior.
    Likelihood likelihood;
    /// Sets `predictions[i]` for each `points[i]`; NaN where a run fails.
    std::function<void(const Points& points, Points& predictions)> predict;
    /// With laws, the maximum that is sought is the posterior's mode.
    Priors priors{};

    Points predictions(const Points& points) const;
    /// Minus the logarithm of likelihood times prior. NaN if the run failed, or that product is 0.
    double cost(const Likelihood& noise, std::span<const double> point,
                std::span<const double> predicted) const;
    /// How many points' predictions to hold at a time, since they are long.
    std::size_t batch_size() const;
};

/// One climb up the likelihood, with its own estimate of the noise.
struct Ascent {
    Ascent(const FitProblem& problem, Point start);

    Point point;
    Point predicted;
    Likelihood likelihood;
    double cost;            ///< As `FitProblem::cost`.
    double gain = infinity; ///< In the last step.
    bool overshot = false;  ///< Every step of the last try was too long.
};

/// Takes Levenberg-Marquardt steps, with Fisher's information for the Hessian, until each ascent
/// gains less than `tolerance` in a step, or has fallen hopelessly behind the best. The ascents'
/// runs share batches, and so fill the lanes.
void climb(const FitProblem& problem, std::span<Ascent> ascents, double tolerance);

/// The inverse of Fisher's information, and the priors', at an ascent's point, in shares of the
/// ranges.
struct Covariance {
    std::vector<double> variances;
    /// The factors by which not knowing the other values raises those. Where the information is
    /// singular they come out near 1e10, and for a value that has no effect, 0.
    std::vector<double> inflations;
    /// The lower Cholesky factor, row by row, once the bounds have narrowed the covariance.
    std::vector<double> bounded_factor;
    /// The part of what is known of each value that comes from the priors. The rest, summed over
    /// the values, is the effective number that the data fit.
    std::vector<double> prior_shares;
};

/// With the noise corrected for so many fitted `parameters`.
Covariance covariance_at(const FitProblem& problem, const Ascent& ascent, std::size_t parameters);

} // namespace cordon::search
