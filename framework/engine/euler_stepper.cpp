// Euler's method on a fixed grid, to match papers that use a hand-written loop. Only a policy's
// switch splits a step.
#include "engine/ode_stepper.hpp"

namespace cordon {
namespace {

class EulerStepper final : public OdeStepper {
public:
    // Its steps are many and cheap, and their number says nothing of stiffness: so it gets 100
    // times the scenario's budget, and no lower one from the caller.
    explicit EulerStepper(Workspace& work)
        : OdeStepper(work, {RungeKutta::euler, work.system.solver().step, infinity,
                            100 * work.system.solver().max_steps}) {}

    LaneMask step() override {
        try_steps();
        const LaneMask at_horizon = accept_steps();
        in_vectors([&](auto lanes) {
            const double step = solver_.step;
            const double* const error = method_.error();
            const double* const time = lanes_.time.data();
            double* const size = step_size_.data();
            for_lanes(lanes, [&](std::size_t i) {
                // A time within a millionth of a step of a grid point is on it, but for rounding.
                const double to_grid = (std::floor(time[i] / step + 1e-6) + 1) * step - time[i];
                // A step that met NaN goes on shrinking, until its run fails.
                const double shrunk = size[i];
                size[i] = error[i] <= 1 ? to_grid : shrunk;
            });
        });
        return at_horizon;
    }

private:
    bool may_clamp(std::size_t lane, std::size_t row, bool slight) override {
        if (!slight) {
            fail_below_minimum(lane, row, "Shorten solver.step, or check its outflows.");
        }
        return slight;
    }
};

} // namespace

// With its watches and checks, a step costs about three evaluations.
const Scheme euler_scheme{.make_stepper = make_stepper<EulerStepper>,
                          .evaluations = [](const Solver& solver, double horizon,
                                            double) { return 3 * horizon / solver.step; },
                          .keeps_stages = true};

} // namespace cordon
