// The simulation and the stages of one scenario that has no cases or sweep left.
#pragma once

#include "study/stages/calibrate/fit_cache.hpp"
#include "study/stages/stage.hpp"

#include <memory>
#include <vector>

namespace cordon {

class Plan {
public:
    /// `varied` are the paths that rows will set. Throws InputError.
    Plan(Context& context, Variant written, const std::vector<Assignment>& varied, FitCache& fits);

    /// With an entry for each item of a path with `*`.
    const Variant& scenario() const { return scenario_; }
    const Simulation& simulation() const { return *simulation_; }
    const Stage& stage() const { return *stage_; }
    /// The paths that the stages set themselves.
    const std::vector<Assignment>& staged() const { return staged_; }
    /// Those of them that are drawn.
    std::span<const Assignment> drawn() const { return std::span(staged_).subspan(first_drawn_); }
    /// The place of an `uncertainty` block that only a stochastic row could use, if this is none.
    const std::optional<Location>& idle_uncertainty() const { return idle_uncertainty_; }

private:
    Variant scenario_;
    std::optional<Location> idle_uncertainty_;
    std::vector<Assignment> staged_;
    std::size_t first_drawn_ = 0; ///< In `staged_`, after those of calibrate and optimize.
    std::unique_ptr<Simulation> simulation_;
    StagePtr stage_;
};

} // namespace cordon
