#include "models.hpp"

#include <cmath>

namespace cordon::test {
namespace {

void check_same_tables(const Table& compiled, const Table& written) {
    REQUIRE(written.rows() == compiled.rows());
    REQUIRE(compiled.rows() > 1);
    for (const Column& expected : compiled.columns) {
        INFO(expected.name);
        const Column* const found = written.find(expected.name);
        REQUIRE(found != nullptr);
        for (std::size_t row = 0; !expected.is_text() && row < expected.size(); ++row) {
            if (!expected.is_empty(row)) {
                REQUIRE(found->numbers[row] == near(expected.numbers[row], 1e-6, 1e-11));
            }
        }
    }
}

/// The share who escape an SIR epidemic, by iterating the final-size equation.
double escaped(double r0, double start) {
    double share = 0;
    for (int turn = 0; turn < 1000; ++turn) {
        share = start * std::exp(-r0 * (1 - share));
    }
    return share;
}

} // namespace

TEST_CASE("sird_icu written in YAML agrees with the plugin to 1e-6") {
    const std::string study = R"(
policy: {plugin: lockdown, start: 45, length: 100}
objective: {plugin: icu_capacity}
horizon: 300
metrics: {dead: final(D), peak: max(I), day: argmax(I), loss: integral(1 - (1 - mitigation) * S - R)}
sweep: {policy.severity: [0, 0.2, 0.4, 0.6, 1]})";
    const Study compiled("cordon: 1\nmodel: {plugin: sird_icu}" + study);
    const Study written = run_model(R"y(
  parameters: {r0: 2.5, i0: 9.39e-5, gamma: 0.1, fatality: 0.009, capacity: 0.05, overload: 0.2,
               dying: "min(1, fatality + overload * max(0, I - capacity))"},
  initial: {S: 1 - i0, I: i0, R: 0, D: 0},
  flows: {S -> I: r0 * gamma * (1 - mitigation) * S * I, I -> R: (1 - dying) * gamma * I,
          I -> D: dying * gamma * I})y",
                                    study);
    check_same_tables(compiled.table(), written.table());
    check_same_tables(compiled.table("trajectory"), written.table("trajectory"));
}

TEST_CASE("sird_social written in YAML agrees with the plugin to 1e-6 under ladders") {
    const std::vector<std::string> grid{"sweep.policy.levels.0.count=12",
                                        "sweep.policy.levels.1.count=12",
                                        "metrics={dead: final(D), peak: max(I), free: final(S)}"};
    check_same_tables(Study("tools/bench/ladder.yaml", grid).table(),
                      Study("tools/bench/ladder_compartments.yaml", grid).table());
}

TEST_CASE("an SIR model follows the final-size equation and the closed form of its peak") {
    const Study study =
        run_model(sir, "horizon: 2000\nsweep: {model.parameters.r0: [1.5, 2.5, 6]}");
    std::size_t row = 0;
    for (const double r0 : {1.5, 2.5, 6.0}) {
        CHECK(study.number("final_S", row) == near(escaped(r0, 0.9999), 1e-6));
        CHECK(study.number("peak_I", row++) == near(1 - (1 + std::log(r0 * 0.9999)) / r0, 1e-6));
    }
    CHECK(study.table().find("beta") == nullptr);
}

TEST_CASE("an initial value can be swept, and those written in terms of it follow") {
    const Study study = run_model(
        sir, "horizon: 1\nmetrics: {s: 'at(S, 0)'}\nsweep: {model.initial.I: [0.1, 0.3]}");
    CHECK(study.number("s", 0) == near(0.9, 1e-15));
    CHECK(study.number("s", 1) == near(0.7, 1e-15));
}

TEST_CASE("births, exits and parallel flows lead to the endemic equilibrium") {
    const Study study = run_model(
        "parameters: {beta: 0.5, gamma: 0.1, mu: 0.02}, initial: {S: 0.9, I: 0.1, R: 0}, flows: "
        "{-> S: mu, S -> I: [0.25 * beta * S * I, 0.75 * beta * S * I], I -> R: gamma * I, "
        "S ->: mu * S, I ->: mu * I, R ->: mu * R}",
        "horizon: 3000");
    CHECK(study.number("final_S") == near(0.12 / 0.5, 1e-6));
    CHECK(study.number("final_I") == near(0.02 / 0.12 - 0.02 / 0.5, 1e-6));
}

TEST_CASE("outputs may come in any order, and serve flows, policies and metrics") {
    const Study study =
        run_model("outputs: {leaving: pace * A, pace: half * 2, half: 0.05}, initial: {A: 1, B: 0},"
                  "flows: {A -> B: (1 - mitigation) * leaving}",
                  "policy: {plugin: trigger, watch: 1 - leaving, start_above: 0.95, stop_below: 0, "
                  "level: 1}\nhorizon: 50\nmetrics: {left: final(A), rate: pace}");
    CHECK(study.number("left") == near(0.5, 1e-7));
    CHECK(study.number("rate") == 0.1);
}

TEST_CASE("an objective can name a derived parameter") {
    const Study study = run_model(sir, "horizon: 2000\nobjective: {plugin: herd_immunity}",
                                  {"model.parameters={beta: 0.5, gamma: 0.2, r0: beta / gamma}"});
    CHECK(study.number("objective") == near(std::pow(escaped(2.5, 0.9999) - 0.4, 2) + 1e-8, 1e-6));
}

TEST_CASE("a formula to maximize is negated, and cannot stand beside one to minimize") {
    const std::string goal = "horizon: 2000\nobjective: {plugin: formula, maximize: final(S)}";
    CHECK(run_model(sir, goal).number("objective") == near(-escaped(2.5, 0.9999), 1e-6));
    CHECK_THAT(run_model(sir, goal, {"objective.minimize=1"}).exit().err, contains("not both"));
}

TEST_CASE("herd immunity is not judged on counts of people as if they were shares") {
    const auto judged = [](const std::string& signals) {
        return run_model("parameters: {N: 1e6, r0: 2.5}, initial: {S: N - I, I: 100, R: 0}, "
                         "flows: {S -> I: 0.2 * r0 * S * I / N, I -> R: 0.2 * I}",
                         "horizon: 2000\nobjective: {plugin: herd_immunity" + signals + '}');
    };
    for (const char* signals : {"", ", susceptible: final(S) / N"}) {
        const Study study = judged(signals);
        CHECK(study.exit().status != 0);
        CHECK_THAT(study.exit().err, contains("counts people"));
    }
    CHECK(judged(", susceptible: final(S) / N, rebound: '(final(I) - at(I, 0)) / N'")
              .number("objective") == near(std::pow(escaped(2.5, 0.9999) - 0.4, 2) + 1e-8, 1e-6));
}

TEST_CASE("calibration and optimisation work on a model in YAML") {
    const Study study = run_model(sir, R"(
horizon: 2000
calibrate:
  vary: {model.parameters.r0: {min: 1.1, max: 9}}
  targets: {final(S): 0.25})");
    CHECK(study.number("model.parameters.r0") == near(std::log(0.9999 / 0.25) / 0.75, 1e-5));

    // The mildest lasting cut that keeps the peak at that of R0 = 2.
    const double peak = 1 - (1 + std::log(2 * 0.9999)) / 2;
    const Study best = run_model(sir, R"(
horizon: 500
policy: {plugin: lockdown, start: 0, length: 500}
objective: {plugin: formula, minimize: policy.severity}
optimize:
  vary: {policy.severity: {min: 0, max: 0.5}}
  subject_to: [peak_I <= )" + to_text(peak) +
                                          "]");
    CHECK(best.number("policy.severity") == near(0.2, 1e-3));
}

TEST_CASE("a stay in several stages follows the Erlang law") {
    const Study study = run_model(
        "stages: {E: 3}, initial: {E: 1, I: 0, A: 0}, flows: {E -> I: 0.15 * E, E -> A: 0.05 * E},"
        "outputs: {onsets: inflow(I), leaving: outflow(E)}",
        "horizon: 200\nmetrics: {left: 'at(E, 5)', stay: integral(E), ill: final(I), "
        "onsets: 'at(onsets, 5)', gone: integral(leaving)}");
    // Three stages at 0.6 a day: on day 5, a Poisson count with mean 3 is at most 2.
    CHECK(study.number("left") == near(std::exp(-3) * (1 + 3 + 4.5), 1e-7));
    CHECK(study.number("onsets") == near(0.75 * 0.6 * 4.5 * std::exp(-3), 1e-7));
    CHECK(study.number("stay") == near(5, 1e-7));
    CHECK(study.number("ill") == near(0.75, 1e-7));
    CHECK(study.number("gone") == near(1, 1e-7));
}

TEST_CASE("exits take from every stage alike") {
    const Study study =
        run_model("stages: {E: 4}, initial: {E: 1, I: 0}, flows: {E -> I: 0.25 * E, E ->: 0.1 * E}",
                  "horizon: 200");
    CHECK(study.number("final_I") == near(std::pow(1 / 1.1, 4), 1e-7));
}

TEST_CASE("stages leave the final size as it is") {
    const Study study = run_model(sir, "horizon: 1000\nsweep: {model.stages.I: [1, 2, 10]}");
    for (std::size_t row = 0; row < 3; ++row) {
        CHECK(study.number("final_S", row) == near(escaped(2.5, 0.9999), 1e-6));
    }
    CHECK(study.number("peak_I", 2) > 1.3 * study.number("peak_I", 0));
}

TEST_CASE("a daily model matches a loop written by hand") {
    const Study study = run_model(
        sir, "horizon: 60\npolicy: {plugin: lockdown, start: 20, length: 10, severity: 0.5}",
        {"model.daily=true"});
    double s = 0.9999;
    double i = 1e-4;
    for (int day = 0; day < 60; ++day) {
        const double infections = (day >= 20 && day < 30 ? 0.25 : 0.5) * s * i;
        s -= infections;
        i += infections - 0.2 * i;
    }
    CHECK(study.number("final_S") == near(s, 1e-12));
    CHECK(study.number("final_I") == near(i, 1e-12));
}

TEST_CASE("a measure may raise a rate, and overlapping ones combine by the declared rule") {
    const auto [control, total] = GENERATE(table<std::string, double>({
        {"{}", 10 * 0.5 + 10 * 0.625 + 10 * 0.25},
        {"{combine: sum}", 10 * 0.5 + 10 * 0.75 + 10 * 0.25},
        {"{combine: product}", 10 * 0.5 + 10 * 0.125 + 10 * 0.25 + 70},
        {"{combine: max}", 20 * 0.5 + 10 * 0.25},
        {"{combine: min, neutral: 2}", 10 * 0.5 + 20 * 0.25 + 140},
    }));
    const Study study =
        run_model("controls: {push: " + control + "}, initial: {X: 0}, flows: {-> X: push}", R"(
horizon: 100
policies:
  a: {plugin: lockdown, control: push, start: 10, length: 20, severity: 0.5}
  b: {plugin: lockdown, control: push, start: 20, length: 20, severity: 0.25})");
    CHECK(study.number("final_X") == near(total, 1e-12));
}

TEST_CASE("the infected are found by name, unless they are listed") {
    const std::string model = "initial: {Ia: 1, ICU: 0, exposed: 0}, "
                              "flows: {Ia -> ICU: Ia, ICU -> exposed: ICU}";
    const Table usual = run_model(model, "horizon: 9").table();
    CHECK((usual.find("peak_Ia") && usual.find("peak_exposed") && !usual.find("peak_ICU")));
    const Study listed = run_model(model + ", infected: [ICU]", "horizon: 9");
    CHECK(listed.number("peak_ICU") == near(std::exp(-1), 1e-7));
    CHECK(listed.table().find("peak_Ia") == nullptr);
}

TEST_CASE("results do not depend on the number of threads", "[threads]") {
    const std::string study =
        "horizon: 200\nsweep: {model.parameters.r0: {from: 1, to: 4, count: 300}}";
    const std::string change =
        "model.flows.I -> R=if(I > 0.02 * r0, 1.2, 1) * gamma * I + min(I, 0.001)";
    const Study one = run_model(sir, study, {change, "--threads=1", "horizon=30"});
    const Study four = run_model(sir, study, {change, "--threads=4", "horizon=30"});
    CHECK(one.table().rows() == 300);
    CHECK(read_file(one.folder() / "results.csv") == read_file(four.folder() / "results.csv"));
}

} // namespace cordon::test
