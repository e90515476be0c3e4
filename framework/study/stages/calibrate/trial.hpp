// The simulation on which a calibration is tried: the scenario's, under the overrides in `with`.
#pragma once

#include "study/stages/bounds.hpp"
#include "study/stages/stage.hpp"

#include <span>
#include <vector>

namespace cordon {

/// The calibration's `with`, and a horizon just after `time`, whatever the scenario's own.
std::vector<Assignment> ending_after(const Calibration& calibration, double time);

class TrialSimulation {
public:
    /// Computes `metrics` and nothing else. Throws InputError.
    TrialSimulation(const StageSetup& setup, std::span<const Assignment> with,
                    std::vector<Expression> metrics);

    const Variant& scenario() const { return scenario_; }

    const Simulation& simulation() const { return simulation_; }
    const Bounds& bounds() const { return bounds_; }
    /// The trial's point for a row's: the same values, but for those that `with` sets.
    std::vector<double> point_for(std::span<const double> row_point) const;
    /// Runs `base`, a point of the trial, with each candidate's values at the varied paths.
    Outcomes run(std::span<const double> base, const search::Points& candidates,
                 double max_steps = infinity) const;

private:
    const Simulation& main_;
    Variant scenario_;
    Simulation simulation_;
    Bounds bounds_;
    std::vector<std::size_t> overridden_;
};

} // namespace cordon
