// The Runge-Kutta step and the locator, by themselves.
#include "engine/cubic.hpp"
#include "engine/locator.hpp"
#include "engine/rig.hpp"
#include "engine/runge_kutta.hpp"
#include "engine/stepper.hpp"
#include "support/catch.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

/// One state A, with `A' = slope`.
std::string equation(double start, const std::string& slope, const std::string& metrics) {
    return fmt::format(
        "model: {{plugin: compartments, initial: {{A: {}}}, flows: {{-> A: '{}'}}}}\n"
        "horizon: 9\nmetrics: {{{}}}\n",
        start, slope, metrics);
}

/// A batch whose lanes all hold the scenario's run, stepped by hand.
struct HandStepper {
    HandStepper(const std::string& scenario, const RungeKutta::Method& tableau)
        : rig(scenario), method(tableau, system, work.evaluator, slopes, atol.data()) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            REQUIRE(!work.evaluator.start(lane, rig.points()));
        }
        try_step(0);
        accept();
    }

    void try_step(double end) {
        std::ranges::fill(until, end);
        method.step({work.lanes.time.data(), work.lanes.states.data()}, until.data());
        locator.observe({until.data(), method.result()}, method.last_slopes());
        locator.screen(steps());
    }
    void accept() {
        locator.accept(lanes, ones.data());
        work.lanes.time = until;
        std::copy_n(method.result(), lanes, work.lanes.states.begin());
        std::copy_n(method.last_slopes(), lanes, method.first_slopes());
    }
    /// Every step counts as accurate, on a scale of a day, and no peak has been seen.
    Locator::Steps steps() const {
        return {work.lanes.time.data(), until.data(), ones.data(), ones.data(), lowest.data()};
    }

    static constexpr std::size_t lanes = CORDON_LANE_MULTIPLE;
    Rig rig;
    System system{rig.blueprint, rig.environment};
    Measures measures{system, rig.blueprint, nullptr};
    Workspace work{system, measures, {}, lanes};
    LaneArray slopes;
    LaneArray until = LaneArray(lanes);
    LaneArray ones = LaneArray(lanes, 1.0);
    LaneArray lowest = LaneArray(lanes, -infinity);
    LaneArray atol = LaneArray(lanes, 1e-12);
    RungeKutta method;
    Locator locator{system, measures, work.lanes, work.evaluator, true};
};

/// A = t exp(1 - t) peaks at 1 on day 1. Near there it is 1 - (t - 1)^2 / 2.
const char* const hump = "(1 - t) * exp(1 - t)";

} // namespace

TEST_CASE("each Runge-Kutta method converges at its order") {
    const auto [tableau, order, steps] = GENERATE(table<const RungeKutta::Method*, double, int>(
        {{&RungeKutta::euler, 1, 256}, {&RungeKutta::dopri5, 5, 64}, {&RungeKutta::dop853, 8, 8}}));
    // A' = A cos t has the solution exp(sin t), and tests the stages' times as well.
    const auto largest_error = [method = tableau](int count) {
        HandStepper hand(equation(1, "A * cos(t)", "A: final(A)"), *method);
        double largest = 0;
        for (int step = 1; step <= count; ++step) {
            const double t = 4.0 * step / count;
            hand.try_step(t);
            hand.accept();
            largest =
                std::max(largest, std::abs(hand.work.lanes.states[0] - std::exp(std::sin(t))));
        }
        return largest;
    };
    CHECK(std::log2(largest_error(steps) / largest_error(2 * steps)) == near(order, 0, 0.4));
}

TEST_CASE("the estimate of a step's error shrinks at the order that the controller assumes") {
    const auto [tableau, order] = GENERATE(table<const RungeKutta::Method*, double>(
        {{&RungeKutta::dopri5, 5}, {&RungeKutta::dop853, 8}}));
    HandStepper hand(equation(1, "A", "A: final(A)") + "solver: {rtol: 1e-14}\n", *tableau);
    const auto estimate = [&](double length) {
        hand.try_step(length);
        return std::sqrt(hand.method.error()[0]);
    };
    CHECK(std::log2(estimate(0.25) / estimate(0.125)) == near(order, 0, 0.4));
}

TEST_CASE("a cubic finds the root and the peak of a cubic") {
    // x^3 - 1/8, and x - x^3.
    CHECK(Cubic(-0.125, 0, 0.875, 3).root() == near(0.5, 1e-9));
    CHECK(Cubic(0, 1, 0, -2).peak() == near(1 / std::sqrt(3), 1e-12));
}

TEST_CASE("the locator closes in on a crossing in a few trials, and ends just past it") {
    HandStepper hand(equation(1, "A", "d: first_day(A > 1.5)"), RungeKutta::dop853);
    using Kind = Locator::Decision::Kind;
    Locator::Decision decision{Kind::retry, 0.5};
    for (int trial = 0; trial < 5 && decision.kind != Kind::switch_at_end; ++trial) {
        hand.try_step(decision.limit);
        decision = hand.locator.decide(0, hand.steps());
        if (decision.kind == Kind::accept) {
            hand.accept();
        }
    }
    CHECK(decision.kind == Kind::switch_at_end);
    CHECK(hand.method.result()[0] > 1.5);
    CHECK(hand.until[0] == near(std::log(1.5), 0, 1e-8));
}

TEST_CASE("the locator takes a step again if a threshold may be passed between its ends") {
    const double level = GENERATE(0.999, 5.0);
    HandStepper hand(equation(0, hump, fmt::format("d: first_day(A > {})", level)),
                     RungeKutta::dop853);
    hand.try_step(1.5);
    CHECK(hand.locator.indicators(0)[0] <= 0);
    CHECK((hand.locator.undecided()[0] > 0) == (level < 1));
    CHECK((hand.locator.decide(0, hand.steps()).limit < 1.5) == (level < 1));
}

TEST_CASE("both roots of a peak that grazes a threshold are found, and none of one that misses") {
    const double margin = GENERATE(1e-4, 1e-6, 1e-8);
    const std::string method = GENERATE("dop853", "dopri5");
    Rig rig(equation(
                0, hump,
                fmt::format(
                    "on: first_day(A > 1 - {0}), long: days(A > 1 - {0}), never: days(A > 1 + {0})",
                    margin)) +
            "solver: {rtol: 1e-12, atol: 1e-14, method: " + method + "}\n");
    const std::vector<double> found = rig.metrics();
    CHECK(1 - found[0] == near(std::sqrt(2 * margin), 0.01));
    CHECK(found[1] == near(2 * std::sqrt(2 * margin), 0.01));
    CHECK(found[2] == 0);
}

TEST_CASE("a crossing too slow for short steps to see is found as closely as rounding allows") {
    const double slope = GENERATE(1e-4, 1e-6, 1e-8);
    Rig rig(equation(1e6, fmt::format("{}", slope),
                     fmt::format("d: first_day(A > 1e6 + 3.7 * {})", slope)) +
            "solver: {max_steps: 2000}\n");
    // Doubles near a million are 2^-33 apart.
    CHECK(rig.metrics()[0] == near(3.7, 0, 20 * 0x1p-33 / slope));
}

} // namespace cordon::test
