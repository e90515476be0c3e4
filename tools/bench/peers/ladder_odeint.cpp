// The baseline for ladder.yaml: what a careful programmer would write by hand with Boost.Odeint.
// The model is inlined, the stepper is Dormand and Prince's with dense output, and each switch is
// located on that output. It writes nothing while it runs.
//
// Usage: bench_ladder_odeint COUNT [RTOL [STRIDE]]. It prints the mean of the deaths. With STRIDE
// it makes only every so many runs, and prints the deaths of each.
#include <boost/math/tools/toms748_solve.hpp>
#include <boost/numeric/odeint.hpp>

#include <algorithm>
#include <array>
#include <cstdio>
#include <string>
#include <vector>

namespace {

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 4>; // S, I, R, D

constexpr double r0 = 2.65;
constexpr double removal = 1.0 / 15;
constexpr double fatality = 0.005;
constexpr double alpha_new = 10;
constexpr double alpha_continue = 20;
constexpr double horizon = 1000;

double deaths(double first, double second, double rtol) {
    const std::array<double, 3> levels{std::max(first, second), std::min(first, second), 0};
    const double start_at = levels[0] / alpha_new;
    State y{0.999, 0.001, 0, 0};
    std::size_t rung = y[1] >= start_at ? 0 : 2;
    const auto model = [&](const State& x, State& dx, double /*t*/) {
        const double infections = r0 * removal * (1 - levels[rung]) * x[0] * x[1];
        const double removals = removal * x[1];
        dx = {-infections, infections - removals, (1 - fatality) * removals, fatality * removals};
    };
    auto stepper =
        odeint::make_dense_output(rtol * 1e-4, rtol, odeint::runge_kutta_dopri5<State>());
    stepper.initialize(y, 0.0, 1.0);
    for (;;) {
        const auto [from, to] = stepper.do_step(model);
        const double infected = stepper.current_state()[1];
        const bool rises = rung > 0 && infected >= start_at;
        const bool falls = rung < 2 && infected < levels[rung] / alpha_continue;
        double when = to;
        if (rises || falls) {
            const double threshold = rises ? start_at : levels[rung] / alpha_continue;
            const auto excess = [&](double t) {
                stepper.calc_state(t, y);
                return y[1] - threshold;
            };
            const auto close_enough = [&](double a, double b) { return b - a <= rtol; };
            std::uintmax_t turns = 60;
            when = boost::math::tools::toms748_solve(excess, from, to,
                                                     stepper.previous_state()[1] - threshold,
                                                     infected - threshold, close_enough, turns)
                       .second;
        }
        if (when >= horizon) {
            stepper.calc_state(horizon, y);
            return y[3];
        }
        if (rises || falls) {
            stepper.calc_state(when, y);
            rung = rises ? 0 : (levels[1] < levels[rung] ? 1 : 2);
            stepper.initialize(y, when, stepper.current_time_step());
        }
    }
}

} // namespace

int main(int argc, char** argv) {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const int count = !arguments.empty() ? std::stoi(arguments[0]) : 1000;
    const double rtol = arguments.size() > 1 ? std::stod(arguments[1]) : 1e-8;
    const auto level = [&](int index) {
        return (count - 1 + 999.0 * index) / (1000.0 * (count - 1));
    };
    const bool lists = arguments.size() > 2;
    const int stride = lists ? std::stoi(arguments[2]) : 1;
    double total = 0;
    for (int run = 0; run < count * count; run += stride) {
        const double found = deaths(level(run / count), level(run % count), rtol);
        total += found;
        if (lists) {
            std::printf("%.17g\n", found);
        }
    }
    if (!lists) {
        std::printf("%.12g\n", total / count / count);
    }
}
