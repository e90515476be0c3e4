// How fast a model moves at the start of a run, from which a binomial step is chosen and judged.
#pragma once

#include "engine/flow_batch.hpp"

#include <vector>

namespace cordon {

struct Pace {
    /// The highest rate at which a person leaves a compartment, and that compartment.
    double leaving = 0;
    std::size_t row = 0;
    /// The most that one more person everywhere adds to a compartment's outflow. For the
    /// susceptible that is the rate of transmission, which bounds the epidemic's growth.
    double transmission = 0;
};

/// For each lane; only those of `lanes` are computed. Their runs must be new, so that their
/// controls are still neutral and all policies get the same pace.
std::vector<Pace> find_paces(Workspace& work, const FlowBatch& flows, LaneMask lanes);

} // namespace cordon
