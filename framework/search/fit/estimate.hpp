// Maximum likelihood, or with priors the posterior's mode, for any model that predicts the
// observations.
#pragma once

#include "search/fit/joint_law.hpp"
#include "search/fit/scoring.hpp"
#include "search/minimize.hpp"

#include <optional>

namespace cordon::search {

/// Values that fit nearly as well as the estimate, although its standard errors rule them out.
struct SecondMode {
    Point point;
    double log_likelihood;
    std::vector<std::size_t> differing; ///< The values that lie outside their intervals.
    /// The data do not choose between the two. If false, they clearly prefer the estimate.
    bool is_rival;
};

struct Estimate {
    Point point;
    Point predicted;
    double log_likelihood;
    std::vector<SeriesFit> series;
    /// NaN for a value that the data leave open.
    Point standard_errors{};
    /// The values that change nothing, or so little that their whole range fits about as well.
    std::vector<std::size_t> loose{};
    /// The values of which a change in one can be made up for by the others.
    std::vector<std::size_t> entangled{};
    /// The values that are known from their priors alone.
    std::vector<std::size_t> untaught{};
    JointLaw law{};
    /// How many values the data fit. One with a prior counts in part.
    std::size_t fitted = 0;
    bool has_priors = false;

    /// Whether a second search, from another start, reached the same maximum.
    bool confirmed = false;
    bool still_gaining = false;
    std::optional<SecondMode> second_mode{};

    bool converged() const {
        return confirmed && !still_gaining && !(second_mode && second_mode->is_rival);
    }
};

/// Climbs from the result of a global search and from independent starts, and does so again, up to
/// three times, until two climbs agree on the highest maximum. None if every run fails.
/// With no value free, it makes one run and fits only the noise.
std::optional<Estimate> estimate(FitProblem problem, const MinimizeOptions& options);

} // namespace cordon::search
