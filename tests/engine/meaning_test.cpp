// Runs that could give a plausible number other than the one that was meant.
#include "core/cancel.hpp"
#include "engine/rig.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

/// A = exp(-t / 10), or 0.9^t by the day, and B = 1 - A.
std::string decay(const std::string& rest, bool daily = false) {
    return fmt::format("model: {{plugin: compartments, daily: {}, initial: {{A: 1, B: 0}}, "
                       "flows: {{A -> B: 0.1 * (1 - mitigation) * A}}}}\n{}\n",
                       daily, rest);
}

std::string failure_of(const std::string& scenario) {
    return error_of([&] { Rig(scenario).metrics(); });
}

} // namespace

TEST_CASE("first_day is the first day on which a condition holds, and empty if there is none") {
    Rig rig(decay("horizon: 50\nmetrics: {first_day: first_day(A < 0.5), later: first_day + 1, "
                  "never: first_day(A > 2), start: first_day(A >= 1), end: first_day(t >= 50)}"));
    const std::vector<double> days = rig.metrics();
    CHECK(days[0] == near(10 * std::log(2), 1e-7));
    CHECK(days[1] == days[0] + 1);
    CHECK(std::isnan(days[2]));
    CHECK(days[3] == 0);
    CHECK(days[4] == 50);
    CHECK(rig.warnings.empty());
    CHECK(Rig(decay("horizon: 50\nmetrics: {d: first_day(A < 0.5)}", true)).metrics()[0] == 7);
}

TEST_CASE(
    "argmax of a condition that never holds is empty, and so is argmin of one that always does") {
    Rig rig(
        decay("horizon: 50\nmetrics: {a: argmax(A > 2), b: argmin(A < 2), c: argmin(A > 0.5)}"));
    const std::vector<double> days = rig.metrics();
    CHECK((std::isnan(days[0]) && std::isnan(days[1])));
    CHECK(days[2] == near(10 * std::log(2), 1e-7));
    CHECK_THAT(rig.warnings, contains("argmax(A > 2) is empty"));
}

TEST_CASE("an objective that may never happen is pointed out, with a remedy that works") {
    const auto study = [](const std::string& goal) {
        return "model: sird_icu\npolicy: {plugin: lockdown, start: 0, length: 2000, severity: "
               "0.6}\n"
               "objective: {plugin: formula, maximize: '" +
               goal + "'}\n";
    };
    const std::string remedy = "if(is_missing(first_day(I > 0.05)), horizon, first_day(I > 0.05))";
    CHECK_THAT(Study(study("first_day(I > 0.05)")).exit().err, contains(remedy));
    const Study mended(study(remedy));
    CHECK(mended.number("objective") == -300);
    CHECK_THAT(mended.exit().err, !contains("never"));
}

TEST_CASE("the day of an extreme that marks no event comes with a warning") {
    const auto [metric, horizon, warning] =
        GENERATE(table<std::string, int, std::string>({{"argmax(mitigation)", 50, "never changes"},
                                                       {"argmax(B)", 50, "end of the run"},
                                                       {"argmax(B)", 2000, "levels off"},
                                                       {"at(B, 51)", 50, "past the horizon"},
                                                       {"at(B, -1)", 50, "before day 0"},
                                                       {"argmax(A)", 50, ""},
                                                       {"argmin(B)", 50, ""},
                                                       {"argmin(mitigation)", 50, ""},
                                                       {"argmax(A * B)", 2000, ""}}));
    const bool daily = GENERATE(false, true);
    Rig rig(decay(fmt::format("horizon: {}\nmetrics: {{m: '{}'}}", horizon, metric), daily));
    rig.metrics();
    CAPTURE(metric, daily);
    CHECK_THAT(rig.warnings, contains(warning));
    CHECK(rig.warnings.empty() == warning.empty());
}

TEST_CASE("a wave that regrows from far below atol comes on the right day") {
    // The values are from SciPy, with log I as the state.
    Rig births(R"yaml(
model:
  plugin: compartments
  parameters: {N: 1e6, beta: 1.5, gamma: 0.1, mu: 3.913894324853229e-05}
  initial: {S: N - I, I: 1e-4 * N, R: 0}
  flows: {-> S: mu * N, S -> I: beta * S * I / N, I -> R: gamma * I, S ->: mu * S, I ->: mu * I, R ->: mu * R}
horizon: 7300
metrics: {day: argmax(I * (t > 500)), peak: max(I * (t > 500)), S: final(S)}
)yaml");
    const std::vector<double> wave = births.metrics();
    CHECK(wave[0] == near(3619.5, 0, 0.05));
    CHECK(wave[1] == near(18'935, 0, 0.5));
    CHECK(wave[2] == near(66'315, 0, 0.5));
    CHECK(births.warnings.empty());
    CHECK(births.simulator.trace(births.points(), 100)[0].rows() == 74);
    CHECK(Rig("model: sird_icu\nhorizon: 1000\nmetrics: {day: argmax(I)}\n"
              "policy: {plugin: lockdown, start: 30, length: 400, severity: 1}\n")
              .metrics()[0] == near(738.15, 0, 0.005));
}

TEST_CASE("a seed below atol grows at its rate, and a trough beyond doubles is warned of") {
    const auto growth = [](const char* seed, int turn, const char* imports) {
        return fmt::format("model: {{plugin: compartments, initial: {{I: {}}}, flows: {{I ->: I, "
                           "-> I: 'if(t < {}, 0, 2) * I / (1 + I / 1e12) + {}'}}}}\nhorizon: 2000\n"
                           "metrics: {{day: first_day(I > 2)}}\n",
                           seed, turn, imports);
    };
    CHECK(Rig(growth("1e-40", 0, "0")).metrics()[0] == near(std::log(2e40), 1e-7));
    CHECK(Rig(growth("1", 600, "0")).metrics()[0] == near(1200 + std::log(2), 1e-7));
    Rig deep(growth("1", 900, "0"));
    deep.metrics();
    CHECK_THAT(deep.warnings, contains(R"(State "I" regrows)"));
    // With imports m, I rests at m and then follows 2 m exp(t) - m.
    Rig imported(growth("1", 900, "1e-20"));
    CHECK(imported.metrics()[0] == near(900 + std::log(1e20), 1e-7));
    CHECK(imported.warnings.empty());
}

TEST_CASE("switches that differ by rounding are one") {
    // 40.1 + 20.3 is just over 60.4, and 60.4 + 39.3 just under 99.7.
    Rig rig(decay(R"yaml(horizon: 200
policies:
  a: {plugin: lockdown, start: 40.1, length: 20.3, severity: 0.6}
  b: {plugin: lockdown, start: 60.4, length: 39.3, severity: 0.6}
metrics:
  most: max(mitigation)
  least: min(if(41 < t < 99.7, mitigation, 1))
  then: at(mitigation, 60.4)
  ever: first_day(mitigation > 0.7))yaml"));
    const std::vector<double> values = rig.metrics();
    CHECK(std::vector{values[0], values[1], values[2]} == std::vector{0.6, 0.6, 0.6});
    CHECK(std::isnan(values[3]));
    const std::string first =
        "policy: {plugin: lockdown, start: 40.1, length: 20.3, severity: 0.6}\n";
    CHECK(Rig(decay(first + "horizon: 60.4\nmetrics: {m: final(mitigation)}")).metrics()[0] == 0);
    CHECK(Rig(decay(first + "horizon: 99\nmetrics: {m: 'at(mitigation, 60.4)'}")).metrics()[0] ==
          0);
}

TEST_CASE("a day that rounding has moved is still that day") {
    // 32.2 - 2.2 is just over 30, and 0.29 * 100 just under 29.
    const std::string policy = GENERATE(
        "{plugin: lockdown, start: -2.2, length: 32.2, severity: 1}",
        "{plugin: schedule, shift: -2.2, steps: [{day: 0, level: 1}, {day: 32.2, level: 0}]}");
    Rig rig(decay("horizon: 50\npolicy: " + policy +
                      "\nmetrics: {on: days(mitigation > 0), day: 'at(t, 0.29 * 100)'}",
                  true));
    CHECK(rig.metrics() == std::vector<double>{30, 29});
}

TEST_CASE("a model's own switch on an output day has taken place on that day") {
    Rig rig("model: {plugin: compartments, initial: {A: 1}, flows: {A ->: r * A}, "
            "outputs: {r: 'if(t >= 30, 0.1, 0.2)'}}\nhorizon: 50\nmetrics: {r: 'at(r, 30)'}\n");
    CHECK(rig.metrics()[0] == 0.1);
}

TEST_CASE("a measure may start before day 0") {
    const char* const scenario =
        "start_date: 2020-03-20\nmodel: sird_icu\nmetrics: {d: days(mitigation > 0)}\n"
        "policy: {plugin: lockdown, start: 2020-03-17, length: 55, severity: 0.7}\n";
    CHECK(Study(scenario).number("d") == near(52, 1e-12));
    CHECK_THAT(Study(scenario, {"policy.start=2019-03-17"}).exit().err, contains("over by day 0"));
    // A plan that was reached before day 0 is the same whenever that was.
    const Study plans(
        "scenarios/toulouse.yaml",
        {"policy.option=O3", "sweep={policy.start: [-200, -300]}", "metrics={D: final(D)}"});
    CHECK(plans.number("D", 0) == plans.number("D", 1));
}

TEST_CASE("a ramp that leaves its control's range fails, wherever the run ends") {
    const std::string ramp =
        "policy: {plugin: schedule, scale: 3, ramp: true, steps: [{day: 0, level: 0}, "
        "{day: 150, level: 1}]}\nmetrics: {dose: integral(mitigation)}\nhorizon: ";
    const bool daily = GENERATE(false, true);
    CHECK_THAT(failure_of(decay(ramp + "100", daily)), contains(R"(sets "mitigation" to)"));
    CHECK_THAT(failure_of(decay(ramp + "200", daily)), contains(R"(sets "mitigation" to)"));
    CHECK(Rig(decay(ramp + "50", daily)).metrics()[0] == near(daily ? 24.5 : 25, 1e-9));
}

TEST_CASE("measures that leave the range only together are held at its limit, with a warning") {
    const std::string beds =
        "{plugin: lockdown, control: extra_capacity, start: 0, length: 9, severity: 0.6}";
    Rig rig("model: sird_icu\nmetrics: {m: max(extra_capacity)}\npolicies: {a: " + beds +
            ", b: " + beds + "}\n");
    CHECK(rig.metrics()[0] == 1);
    CHECK_THAT(rig.warnings, contains("held at that limit"));
}

TEST_CASE("a compartment that rounding takes below zero does not fail its row") {
    const std::string time =
        GENERATE("daily: true}\n", "daily: false}\nsolver: {method: euler, step: 1}\n");
    // Each day B passes on all that it gets, which 0.3 A - (0.1 A + 0.2 A) misses by rounding.
    Rig rig("horizon: 20\nmetrics: {least: min(B), A: final(A)}\nmodel: {plugin: compartments, "
            "initial: {A: 7654321, B: 0, C: 0}, "
            "flows: {A -> B: 0.3 * A, B -> C: [0.1 * A, 0.2 * A]}, " +
            time);
    CHECK(rig.metrics()[0] == 0);
    CHECK(rig.metrics()[1] == near(7654321 * std::pow(0.7, 20), 1e-12));
}

TEST_CASE("a failure names the state, the metric or the policy at fault") {
    const auto model = [](const std::string& flow) {
        return "model: {plugin: compartments, initial: {A: 1, B: 1, C: 1}, flows: {A ->: A, C ->: "
               "C, " +
               flow + "}}\nhorizon: 10\nsolver: {max_steps: 2000}\n";
    };
    CHECK_THAT(failure_of(model("-> B: B^2")), contains(R"("B" in)") && contains("explodes"));
    CHECK_THAT(failure_of(model("-> B: sqrt(A - 0.5)")), contains(R"("B" in)"));
    CHECK_THAT(failure_of(model("B ->: 1e5 * (B - A)")), contains(R"(held back by "B")"));
    CHECK_THAT(failure_of(model("B ->: B") + "metrics: {m: integral(1 / (A - A))}"),
               contains("integral(1 / (A - A))"));
    CHECK_THAT(
        failure_of("model: sird_icu\npolicies: {masks: {plugin: trigger, watch: sqrt(5 - t), "
                   "start_above: 9, stop_below: 0, level: 0.1}}\n"),
        contains("policies.masks"));
}

TEST_CASE(
    "with Euler's method, a derivative that turns NaN fails at once and is not called stiff") {
    CHECK_THAT(
        failure_of("model: {plugin: compartments, initial: {A: 1}, flows: {-> A: sqrt(3 - t)}}\n"
                   "horizon: 9\nsolver: {method: euler, step: 0.5, max_steps: 100}\n"),
        contains("NaN or infinite on day 3.5"));
}

TEST_CASE("a caller may lower the budget of steps, and learns which runs used it up") {
    Rig rig("model: sird_icu\n");
    const std::vector<double> points = rig.points("model.gamma", {0.1, 100, -1});
    CHECK(rig.simulator.run(points).out_of_steps.empty());
    const Outcomes hurried = rig.simulator.run(points, {.max_steps = 1000});
    CHECK(hurried.out_of_steps == std::set<std::size_t>{1});
    CHECK(hurried.errors.size() == 2);
}

TEST_CASE("runs end when they are cancelled") {
    Rig rig(decay("horizon: 50", GENERATE(false, true)));
    const std::stop_source source;
    source.request_stop();
    CHECK_THROWS_AS(rig.simulator.run(rig.points(), {.stop = source.get_token()}), Cancelled);
    CHECK(rig.metrics().size() == 2);
}

} // namespace cordon::test
