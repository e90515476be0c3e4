// One row of the results run again for a reader to look at, and the same with no policy.
#pragma once

#include "study/result.hpp"
#include "study/stages/uncertainty/draws.hpp"
#include "study/sweep/piece.hpp"
#include "study/sweep/plans.hpp"

#include <optional>

namespace cordon {

/// Under uncertainty, each run meets the very draws that the row did.
class Rerun {
public:
    Rerun(Context& context, const Plans& plans, const Pick& pick);

    const Simulation& simulation() const { return row_.plan->simulation(); }

    Example traced();
    /// The same point with no policy. What cannot be computed without one is left out. Empty if the
    /// scenario has no policy, or if that run fails.
    Example unmitigated(bool trace);

private:
    const Draws& draws();
    Example run(const Simulation& other, bool trace);

    Context& context_;
    Plans::Batch row_;
    const Variant& scenario_;
    std::vector<double> point_; ///< Where the row's searches ended.
    std::optional<Draws> draws_;
};

} // namespace cordon
