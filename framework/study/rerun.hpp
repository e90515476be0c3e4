// One row of the results run again for a reader to look at, and the same with no policy.
#pragma once

#include "study/piece.hpp"
#include "study/plans.hpp"
#include "study/result.hpp"
#include "study/uncertainty/draws.hpp"

#include <optional>

namespace cordon {

/// Under uncertainty, each run meets the very draws that the row did.
class Rerun {
public:
    Rerun(Context& context, const Plans& plans, const Pick& pick);

    const Simulation& simulation() const { return row_.plan->simulation(); }

    Table trajectory();
    /// The same point with no policy. What cannot be computed without one is left out. Empty if the
    /// scenario has no policy, or if that run fails.
    Example unmitigated();

private:
    const Draws& draws();
    Example run(const Simulation& other);

    Context& context_;
    Node scenario_;
    Plans::Batch row_;
    std::vector<double> point_; ///< Where the row's searches ended.
    std::optional<Draws> draws_;
};

} // namespace cordon
