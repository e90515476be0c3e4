// One row of the results run again for a reader to look at, and the same with no policy.
#pragma once

#include "study/result.hpp"
#include "study/sweep/sweep.hpp"

#include <functional>

namespace cordon {

struct RerunRequest {
    Pick pick;
    bool traces = false; ///< Whether the row itself is wanted, with its trajectory.
    Baseline baseline = Baseline::none;
};

/// Each is empty unless it was asked for.
struct Reruns {
    Example traced{};
    /// What cannot be computed with no policy is left out. Empty too if the scenario has no
    /// policy, or if that run fails.
    Example unmitigated{};
};

/// Under uncertainty, each run meets the very draws that the row did.
Reruns rerun(const Sweep& sweep, const RerunRequest& request);

using Rerunner = std::function<Reruns(const RerunRequest&)>;

} // namespace cordon
