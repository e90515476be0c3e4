#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

const char* const base = R"(
model: {plugin: sird_icu, r0: 2.5, i0: 0.001}
horizon: 300
metrics: {dose: integral(mitigation), S: final(S), last: final(mitigation), top: max(mitigation)}
)";

/// The peak of an SIR epidemic with no policy, in closed form.
double peak_of(double r0, double i0) { return 1 - (1 + std::log(r0 * (1 - i0))) / r0; }

std::string lockdown(double start, double severity, double length) {
    return fmt::format("{{plugin: lockdown, start: {}, severity: {}, length: {}}}", start, severity,
                       length);
}

} // namespace

TEST_CASE("the peak and the final size match their closed forms") {
    const std::string method = GENERATE("dop853", "dopri5");
    const Study run(
        base, {"horizon=2000", "solver.method=" + method,
               "metrics={peak: max(I), S: final(S), at_peak: argmax(I), turn: 'days(S > 1/r0)'}"});
    CHECK(run.number("peak") == near(peak_of(2.5, 0.001), 1e-7));
    CHECK(run.number("S") == near(0.999 * std::exp(-2.5 * (1 - run.number("S"))), 1e-7));
    CHECK(run.number("at_peak") == near(run.number("turn"), 1e-6));
}

TEST_CASE("a switch fires when the peak clears it by one part in 10,000, and not otherwise") {
    const double r0 = GENERATE(1.3, 2.5, 6.0);
    const double peak = peak_of(r0, 0.001);
    const Study run(
        base, {fmt::format("model.r0={}", r0), "horizon=600", "metrics={n: final(switches)}",
               "policy={plugin: trigger, stop_below: 0, level: 0.5}",
               fmt::format("sweep.policy.start_above=[{}, {}]", peak * 0.9999, peak * 1.0001)});
    CHECK(run.number("n", 0) == 1);
    CHECK(run.number("n", 1) == 0);
}

TEST_CASE("a one-day measure in a quiet year is not stepped over") {
    const Study dated(base, {"model.i0=0", "policy=" + lockdown(200.25, 0.5, 1)});
    CHECK(dated.number("dose") == near(0.5, 1e-12));
    const Study watched(base, {"model.i0=0", "policy={plugin: trigger, watch: 200 < t < 201, "
                                             "start_above: 0.5, stop_below: 0.5, level: 0.5}"});
    CHECK(watched.number("dose") == near(0.5, 1e-6));
}

TEST_CASE("a switch at time 0, on an output day or at the horizon fires once") {
    const Study run(base, {"policy=" + lockdown(0, 0.5, 10), "sweep.policy.start=[0, 40, 300]"});
    CHECK(run.number("dose", 0) == near(5, 1e-12));
    CHECK(run.number("dose", 1) == near(5, 1e-12));
    CHECK(run.number("dose", 2) == 0);
    CHECK(run.number("last", 2) == 0.5);
    const std::vector<double> level = run.table("trajectory").find("mitigation")->numbers;
    REQUIRE(level.size() == 3 * 301);
    CHECK(std::vector{level[0], level[9], level[10]} == std::vector{0.5, 0.5, 0.0});
    CHECK(std::vector{level[301 + 39], level[301 + 40]} == std::vector{0.0, 0.5});
}

TEST_CASE("two measures back to back are one long measure") {
    const Study two(base,
                    {"policies.a=" + lockdown(30, 0.5, 20), "policies.b=" + lockdown(50, 0.5, 40)});
    const Study one(base, {"policy=" + lockdown(30, 0.5, 60)});
    CHECK(two.number("S") == near(one.number("S"), 1e-8));
    CHECK(two.number("top") == 0.5);
}

TEST_CASE("where measures overlap, what remains of transmission multiplies") {
    const Study two(base,
                    {"policies.a=" + lockdown(30, 0.5, 60), "policies.b=" + lockdown(30, 0.2, 60)});
    const Study one(base, {"policy=" + lockdown(30, 0.6, 60)});
    CHECK(two.number("S") == near(one.number("S"), 1e-12));
    CHECK(two.table("trajectory").find("mitigation")->numbers[50] == near(0.6, 1e-15));
}

TEST_CASE("a measure may raise a capacity") {
    const Study raised(base, {"metrics=[deaths]", "policy=" + lockdown(0, 0.1, 400),
                              "policy.control=extra_capacity"});
    const Study larger(base, {"metrics=[deaths]", "model.capacity=0.15"});
    CHECK(raised.number("deaths") == near(larger.number("deaths"), 1e-8));
}

TEST_CASE("a schedule steps or ramps, on days or dates") {
    const std::string steps = "policy={plugin: schedule, steps: [{day: 10, level: 0.2}, "
                              "{day: 2020-01-31, level: 0.6}, {day: 50, level: 0}]}";
    const Study run(base, {"start_date=2020-01-01", steps, "sweep.policy.ramp=[false, true]"});
    CHECK(run.number("dose", 0) == near(20 * 0.2 + 20 * 0.6, 1e-10));
    CHECK(run.number("dose", 1) == near(20 * 0.4 + 20 * 0.3, 1e-10));
}

TEST_CASE("a trigger keeps its delay and its shortest duration") {
    const Study run(
        base, {"policy={plugin: trigger, watch: 10 - abs(t - 100), start_above: 5, stop_below: 0, "
               "level: 1, delay: 3}",
               "sweep.policy.min_length=[0, 40]",
               "metrics={first: argmax(mitigation), on: days(mitigation > 0)}"});
    CHECK(run.number("first") == near(98, 1e-8));
    CHECK(run.number("on", 0) == near(12, 1e-7));
    CHECK(run.number("on", 1) == near(40, 1e-7));
}

TEST_CASE("every policy runs on both models, and cuts the peak") {
    const std::string model = GENERATE("sird_icu", "sird_social");
    const Study run("scenarios/compare_policies.yaml",
                    {"model=" + model, "objective=fatalities", "metrics=[peak]",
                     "cases.4.policies.beds.control=mitigation"});
    const Study free(base, {"model=" + model, "metrics=[peak]"});
    REQUIRE(run.column("peak").size() == 5);
    for (const double peak : run.column("peak").numbers) {
        CHECK(peak < 0.8 * free.number("peak"));
    }
}

TEST_CASE("a ladder takes its levels strongest first, in whatever order they come") {
    const Study run("model: sird_social\npolicy: ladder\nsweep: {policy.levels: [[0.45, 0.17], "
                    "[0.17, 0.45]]}\n");
    CHECK(run.number("deaths", 0) == run.number("deaths", 1));
    CHECK(run.number("infeasible_days") == near(0, 0, 1e-5));
}

TEST_CASE("endless switching fails its row alone, and says why") {
    const Study run("model: sird_social\npolicy: {plugin: ladder, levels: [0.9]}\n"
                    "sweep: {model.alpha_continue: [20, 10, 5]}\n");
    CHECK(run.exit().status == 1);
    CHECK(run.number("deaths", 0) > 0);
    for (const std::size_t row : {1, 2}) {
        CHECK(std::isnan(run.number("deaths", row)));
        CHECK_THAT(run.column("error").texts[row], contains("switches without end"));
    }
}

TEST_CASE("a step that empties a compartment, or a stiff model, fails with its reason") {
    CHECK_THAT(Study(base, {"solver={method: euler, step: 20}"}).exit().err,
               contains("falls below 0"));
    CHECK_THAT(Study(base, {"model.gamma=1e6", "solver.max_steps=5000"}).exit().err,
               contains("stiff"));
}

TEST_CASE("Euler's method gives what a loop by hand does") {
    double s = 0.999;
    double i = 0.001;
    for (int step = 0; step < 600; ++step) {
        const double infections = 0.25 * (step >= 60 && step < 180 ? 0.5 : 1) * s * i;
        s -= 0.5 * infections;
        i += 0.5 * (infections - 0.1 * i);
    }
    const std::string model = GENERATE("sird_social", "sird_icu");
    const Study run(base, {"model={plugin: " + model + ", r0: 2.5, gamma: 0.1, i0: 0.001}",
                           "solver={method: euler, step: 0.5}", "policy=" + lockdown(30, 0.5, 60)});
    CHECK(run.number("S") == near(s, 1e-12));
}

TEST_CASE("an epidemic that is still growing at the horizon is pointed out") {
    CHECK_THAT(Study(base, {"horizon=20"}).exit().err, contains("still growing at the horizon"));
    CHECK(Study(base).exit().err.empty());
}

} // namespace cordon::test
