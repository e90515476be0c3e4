// The simulation on which a calibration is tried: the scenario's, under the overrides in `with`.
#pragma once

#include "study/bounds.hpp"
#include "study/stage.hpp"

#include <span>
#include <vector>

namespace cordon {

class Trial {
public:
    /// Computes `metrics` and nothing else. `calibrate` is the scenario's block. Throws InputError.
    Trial(const Site& site, const Node& calibrate, std::vector<Expression> metrics);

    const Simulation& simulation() const { return simulation_; }
    const Bounds& bounds() const { return bounds_; }
    /// The trial's point for a row's: the same values, but for those that `with` sets.
    std::vector<double> point_for(std::span<const double> row_point) const;

private:
    const Simulation& main_;
    Simulation simulation_;
    Bounds bounds_;
    std::vector<std::size_t> overridden_;
};

} // namespace cordon
