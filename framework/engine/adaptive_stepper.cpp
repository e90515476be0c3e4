// Steps whose length keeps the error within `rtol` and `atol`.
//
// Below `atol` a state's relative error is not controlled, which is harmless while the state stays
// small. But the day on which an epidemic regrows depends on the logarithm of its trough, so a
// later wave can be years off. Such a run is made again, with relative control of every state that
// has been large. That costs about a step for each factor of e, so other runs are spared it.
#include "core/text.hpp"
#include "engine/ode_stepper.hpp"

namespace cordon {
namespace {

/// In days: a fraction of a usual generation time. A poor guess costs only a step or two.
constexpr double first_adaptive_step = 2;
/// In days: four looks at a signal that follows the calendar, whose finest unit is the day.
constexpr double oscillating_step = 0.25;
/// In days. A step that takes a state below its minimum is halved until it is this short, which is
/// as closely as switches are located by default.
constexpr double shortest_halved_step = 1e-7;
/// Leaves room for a step's products above the smallest double, 2e-308.
constexpr double least_atol = 1e-290;

class AdaptiveStepper final : public OdeStepper {
public:
    explicit AdaptiveStepper(Workspace& work) : OdeStepper(work, settings_of(work)) {
        const std::vector<Variable>& states = system_.model().layout().states;
        for (std::size_t row = 0; row < states.size(); ++row) {
            if ((states[row].flags & tally) == 0 && states[row].range.minimum == 0) {
                growing_rows_.push_back(row * width_);
            }
        }
    }

    void start(std::size_t lane) override {
        ErrorControl& control = lanes_.run(lane).error_control;
        for (const std::size_t first : growing_rows_) {
            const double seed = lanes_.states[first + lane];
            if (control == ErrorControl::absolute && seed > 0 &&
                seed < RungeKutta::atol_reach * solver_.atol) {
                control = ErrorControl::relative;
            }
        }
        for (const std::size_t first : growing_rows_) {
            mark_filled(first, lane, lanes_.states[first + lane] > 0);
        }
    }

    LaneMask step() override {
        try_steps();
        return accept_steps();
    }

private:
    static const RungeKutta::Method& pair_of(Solver::Method method) {
        switch (method) {
        case Solver::Method::dop853: return RungeKutta::dop853;
        case Solver::Method::dopri5: return RungeKutta::dopri5;
        default: break;
        }
        throw std::logic_error("this method has no estimate of its error");
    }

    static Settings settings_of(const Workspace& work) {
        const Solver& solver = work.system.solver();
        return {pair_of(solver.method), first_adaptive_step,
                std::min(solver.max_step, work.measures.oscillates ? oscillating_step : infinity),
                std::min(solver.max_steps, work.options.max_steps)};
    }

    bool may_clamp(std::size_t lane, std::size_t row, bool slight) override {
        // Setting a few infected to zero would end an epidemic that can still return.
        const double length = until_[lane] - lanes_.time[lane];
        const double minimum = system_.model().layout().states[row].range.minimum;
        if (length > shortest_halved_step &&
            (lanes_.states[row * width_ + lane] > minimum || !slight)) {
            step_size_[lane] = length / 2;
            return false;
        }
        // An outflow that stops as its source empties is located just past that moment.
        if (!slight && !model_switches(lane)) {
            fail_below_minimum(lane, row, "Its outflows must vanish as it empties.");
            return false;
        }
        mark_filled(row * width_, lane, false);
        return true;
    }

    /// A state that rises from zero like a high power of time has no relative accuracy at first, so
    /// it keeps `atol` until it has filled.
    void mark_filled(std::size_t first, std::size_t lane, bool filled) {
        const bool relative = filled && lanes_.run(lane).error_control == ErrorControl::relative;
        atol_[first + lane] = relative ? least_atol : solver_.atol;
        filled_[first + lane] = filled ? 1 : 0;
    }

    void check_emerging(std::size_t lane) override {
        const double* const states = &lanes_.states[lane];
        const double* const result = method_.result() + lane;
        const double* const atol = &atol_[lane];
        for (const std::size_t first : growing_rows_) {
            const double before = states[first];
            const double level = RungeKutta::atol_reach * atol[first];
            if (!((before < level) & (result[first] >= level))) [[likely]] {
                continue;
            }
            RunState& run = lanes_.run(lane);
            if (filled_[first + lane] == 0 || before == 0) {
                mark_filled(first, lane, true);
            } else if (run.error_control == ErrorControl::absolute) {
                accepted_[lane] = 0;
                lanes_.release(lane);
                return run.restart(ErrorControl::relative);
            } else {
                run.warnings.insert(
                    "State " + in_quotes(system_.model().layout().states[first / width_].name) +
                    " regrows from a trough too deep for the solver to follow, far below "
                    "solver.atol, so what "
                    "comes after is unreliable. Give it a small steady inflow, such as imported "
                    "cases.");
            }
        }
    }

    /// Where each state that can drive its own growth starts, in an array laid out [row][lane].
    /// Tallies cannot, nor can states that may be negative.
    std::vector<std::size_t> growing_rows_;
    /// 1 for a state that started above zero, or has been large since it was last empty.
    LaneArray& filled_ = lanes_.add(system_.state_count());
};

} // namespace

// A usual epidemic takes 50 steps of 12 stages. A sample costs less than the 12 that it counts for,
// but this figure decides how a sweep is cut into pieces, and stored pieces must still fit.
const Scheme adaptive_scheme{
    .make_stepper = make_stepper<AdaptiveStepper>,
    .evaluations = [](const Solver&, double, double samples) { return 600 + 12 * samples; },
    .locates_comparisons = true,
    .keeps_stages = true,
    .idle_share = 0.15};

} // namespace cordon
