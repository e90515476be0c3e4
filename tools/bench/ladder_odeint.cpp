// The baseline for ladder.yaml: what a careful programmer would write by hand with Boost.Odeint.
// The model is inlined, the stepper is Dormand and Prince's with dense output, and each switch is
// located on that output. It writes nothing while it runs.
//
// Usage: bench_ladder_odeint COUNT [RTOL [FILE]]. FILE gets the deaths of each run as raw doubles.
#include <boost/math/tools/toms748_solve.hpp>
#include <boost/numeric/odeint.hpp>

#include <algorithm>
#include <array>
#include <cstdio>
#include <fstream>
#include <numeric>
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
    std::vector<double> results;
    for (int first = 0; first < count; ++first) {
        for (int second = 0; second < count; ++second) {
            results.push_back(deaths(level(first), level(second), rtol));
        }
    }
    std::printf("%.12g\n",
                std::reduce(results.begin(), results.end()) / static_cast<double>(results.size()));
    if (arguments.size() > 2) {
        std::ofstream(arguments[2], std::ios::binary)
            .write(reinterpret_cast<const char*>(results.data()),
                   static_cast<std::streamsize>(results.size() * sizeof(double)));
    }
}
