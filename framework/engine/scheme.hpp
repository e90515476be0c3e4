// What the rest of the engine may know about a way of passing time.
#pragma once

#include "engine/blueprint.hpp"

#include <memory>

namespace cordon {

class Stepper;
struct Workspace;

struct Scheme {
    std::unique_ptr<Stepper> (*make_stepper)(Workspace&);
    /// Roughly how often a run evaluates the model, given how many values it samples.
    double (*evaluations)(const Solver&, double horizon, double samples);
    /// If not 0, a run has values only at multiples of so many days, and controls hold in between.
    double grid = 0;
    /// Whether comparisons in signals and metrics are latched, and their changes located.
    bool locates_comparisons = false;
    /// Whether a step keeps many copies of the states, so that a large model should use fewer
    /// lanes.
    bool keeps_stages = false;
    /// The share of its steps that a batch may spend on empty lanes, to start its runs together.
    double idle_share = 0;
};

/// Each is defined beside its stepper.
extern const Scheme adaptive_scheme;
extern const Scheme euler_scheme;
extern const Scheme daily_scheme;
extern const Scheme binomial_scheme;
extern const Scheme gillespie_scheme;

/// The one place that chooses among them.
inline const Scheme& scheme_for(const Layout& model, const Solver& solver) {
    if (model.daily) {
        return daily_scheme;
    }
    switch (solver.method) {
    case Solver::Method::euler: return euler_scheme;
    case Solver::Method::binomial: return binomial_scheme;
    case Solver::Method::gillespie: return gillespie_scheme;
    case Solver::Method::dop853:
    case Solver::Method::dopri5: break;
    }
    return adaptive_scheme;
}

} // namespace cordon
