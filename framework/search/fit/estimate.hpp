// Maximum likelihood for any model that predicts the observations.
#pragma once

#include "search/fit/joint_law.hpp"
#include "search/fit/likelihood.hpp"
#include "search/minimize.hpp"

#include <functional>
#include <optional>

namespace cordon::search {

struct FitProblem {
    std::vector<Range> ranges;
    /// There must be more observations than free ranges.
    Likelihood likelihood;
    /// Sets `predictions[i]` for each `points[i]`; NaN where a run fails.
    std::function<void(const Points& points, Points& predictions)> predict;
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
    JointLaw law{};
};

/// A global search, then Fisher's scoring. None if every run fails.
std::optional<Estimate> estimate(FitProblem problem, const MinimizeOptions& options);

} // namespace cordon::search
