// A bounded problem that is evaluated a population at a time.
#pragma once

#include "search/points.hpp"

#include <functional>
#include <limits>

namespace cordon::search {

struct Score {
    /// To be minimised. NaN if the point failed.
    double objective = std::numeric_limits<double>::quiet_NaN();
    /// 0 if every constraint holds, else by how much they fail.
    double violation = 0;

    bool failed() const { return std::isnan(objective) || std::isnan(violation); }
    bool feasible() const { return !failed() && violation <= 0; }
};

/// Deb's rule: the smaller violation wins, and then the smaller objective. Failures come last.
/// It needs no penalty weight, and so holds whatever the units are.
inline bool better(const Score& a, const Score& b) {
    if (a.failed() || b.failed()) {
        return !a.failed();
    }
    return a.violation != b.violation ? a.violation < b.violation : a.objective < b.objective;
}

struct Problem {
    std::vector<Range> ranges;
    /// Sets `scores[i]` for each `points[i]`, whose values are within their ranges. A point's score
    /// must not depend on the other points. Exceptions pass through the search.
    std::function<void(const Points& points, std::span<Score> scores)> evaluate;
};

} // namespace cordon::search
