// The laws of stochastic runs, against exact values.
#include "jumps/replicates.hpp"

#include <fmt/format.h>

#include <numbers>

namespace cordon::test {

// The values come from summing each chain's chances over all its states, apart from Cordon.
TEST_CASE("Outbreak sizes follow their exact laws") {
    struct Case {
        std::string text;
        double minor, mean, sd;
    };
    const std::string exact = "solver: {method: gillespie}\n";
    const std::vector<Case> cases{
        {exact, 0.51989, 38.343, 38.602},
        {"  stages: {I: 3}\n" + exact, 0.34956, 51.750, 37.185},
        {exact + "policy: {plugin: trigger, start_above: 9, stop_below: -1, level: 0.6}\n", 0.58325,
         16.126, 16.125},
        {"solver: {method: binomial, step: 0.25}\n", 0.50711, 39.675, 38.975},
        {"solver: {method: binomial, step: 1}\n", 0.46865, 43.732, 39.888}};
    for (const auto& [text, minor, mean, sd] : cases) {
        CAPTURE(text);
        const Replicates runs(small_sir + text +
                                  "horizon: 400\nmetrics: {size: N - final(S), minor: size <= 20}",
                              20'000);
        CHECK(runs.mean(0) == runs.around(mean, sd * sd));
        CHECK(runs.mean(1) == runs.around(minor, minor * (1 - minor)));
        CHECK(std::sqrt(runs.variance(0)) == near(sd, 0.02));
    }
}

TEST_CASE("With a large population, the mean under a ladder meets the differential equations") {
    const std::string rest =
        "policy: {plugin: ladder, levels: [0.45, 0.17]}\nhorizon: 300\n"
        "metrics: {deaths: final(D), peak: max(I), spent: integral(mitigation)}\n";
    Rig smooth("cordon: 1\nmodel: sird_social\n" + rest);
    const std::vector<double> expected = smooth.metrics();
    const Replicates runs("model: {plugin: sird_social, population: 1e10}\n"
                          "solver: {method: binomial, step: 0.01}\n" +
                              rest,
                          16);
    REQUIRE(expected[2] > 1);
    for (std::size_t metric = 0; metric < expected.size(); ++metric) {
        CHECK(runs.mean(metric) == near(expected[metric], 0.005));
    }
}

TEST_CASE("Arrivals at a rate that changes with time are Poisson with its integral") {
    const std::string method = GENERATE("gillespie", "binomial");
    const std::vector<std::pair<std::string, double>> rates{
        {"3 * (1 + sin(t))", 3 * (10 + 1 - std::cos(10))},
        {"t * t / 10", 100.0 / 3},
        {"'if(t > 3.3 and t < 3.31, 1000, 0)'", 10},
        {"'if(sin(t) > 0.5, 6, 0)'", 6 * 4 * std::numbers::pi / 3}};
    for (const auto& [rate, integral] : rates) {
        CAPTURE(method, rate);
        const Replicates runs(
            scenario_of("initial: {X: 0}, flows: {-> X: " + rate + '}', "method: " + method) +
                "horizon: 10\nmetrics: {x: final(X)}",
            4000);
        CHECK(runs.mean() == runs.around(integral, integral));
        CHECK(runs.variance() == near(integral, 0.1));
    }
}

TEST_CASE("A scheduled measure and a ramp act for exactly their time") {
    const std::string solver = GENERATE("method: gillespie", "method: binomial, step: 1");
    const std::vector<std::pair<std::string, double>> policies{
        {"plugin: lockdown, start: 2.3, length: 0.45, severity: 1", 0.45},
        {"plugin: schedule, ramp: true, steps: [{day: 1, level: 0}, {day: 4, level: 1}]", 2.5}};
    for (const auto& [policy, lost] : policies) {
        CAPTURE(solver, policy);
        const Replicates runs(
            scenario_of("initial: {X: 200}, flows: {X ->: 0.3 * (1 - mitigation) * X}", solver) +
                "policy: {" + policy +
                "}\nhorizon: 5\nmetrics: {x: final(X), lost: integral(mitigation)}",
            2000);
        const double p = std::exp(-0.3 * (5 - lost));
        CHECK(runs.mean(0) == runs.around(200 * p, 200 * p * (1 - p)));
        CHECK(runs.mean(1) == near(lost, 1e-9));
    }
}

TEST_CASE("Competing exits take their shares in either order") {
    const std::string solver = GENERATE("method: gillespie", "method: binomial, step: 2");
    const std::string flows = GENERATE("X -> A: 0.2 * X, X -> B: X", "X -> B: X, X -> A: 0.2 * X");
    const Replicates runs(
        scenario_of("initial: {X: 50, A: 0, B: 0}, flows: {" + flows + '}', solver) +
            "horizon: 2\nmetrics: {a: final(A)}",
        5000);
    const double p = (1 - std::exp(-2.4)) / 6;
    CHECK(runs.mean() == runs.around(50 * p, 50 * p * (1 - p)));
    CHECK(runs.variance() == near(50 * p * (1 - p), 0.08));
}

TEST_CASE("Metrics of one person's stay are those of an exponential time") {
    const Replicates runs(
        scenario_of("initial: {X: 1, Y: 0}, flows: {X -> Y: X / 2}", "method: gillespie") +
            R"(horizon: 100
metrics:
  stay: integral(X)
  same: first_day(X == 0) - stay + argmax(Y) - days(X > 0.5)
  there: at(X, 3) - (stay > 3)
  weighted: integral(X * t) - stay^2 / 2
  late: max_between(X, 2, 4) - (stay > 2)
)",
        4000);
    CHECK(runs.mean(0) == runs.around(2, 4));
    for (std::size_t metric = 1; metric < 5; ++metric) {
        CAPTURE(metric);
        CHECK(std::abs(runs.mean(metric)) + runs.variance(metric) < 1e-12);
    }
}

TEST_CASE("A counter counts the very people who moved, and a cost has no noise of its own") {
    const std::string method = GENERATE("gillespie", "binomial");
    const Replicates runs(
        scenario_of("initial: {S: 990, I: 10, R: 0, C: 0, Cost: 0}, flows: {S -> I: 3e-4 * S * I, "
                    "I -> R: I / 10, -> C: inflow(I), -> Cost: 2.5 * I}, amounts: [Cost]",
                    "method: " + method) +
            "horizon: 30\nmetrics: {missed: final(C + S) - 990, odd: final(Cost) - 2.5 * "
            "integral(I), "
            "cases: final(C)}",
        100);
    CHECK(runs.column(0) == std::vector(100, 0.0));
    CHECK(std::abs(runs.mean(1)) + runs.variance(1) < 1e-8);
    CHECK(runs.variance(2) > 100);
}

TEST_CASE("An event draws whole people, as one multinomial") {
    const std::string method = GENERATE("gillespie", "binomial");
    const Replicates runs(
        scenario_of(
            "initial: {S: 40, A: 0, B: 0}, flows: {S -> A: 0 * S, A -> B: 0 * A}, "
            "events: {all: {day: 1.1, flows: {S -> A: 0.3 * S, S -> B: 0.7 * S, -> S: 2.5}}}",
            "method: " + method) +
            "horizon: 2\nmetrics: {a: final(A), s: final(S), both: final(A + B), day: first_day(B "
            "> 0)}",
        4000);
    CHECK(runs.mean(0) == runs.around(12, 8.4));
    CHECK(runs.variance(0) == near(8.4, 0.1));
    CHECK(runs.mean(1) == runs.around(2.5, 2.5));
    CHECK(runs.column(2) == std::vector(4000, 40.0));
    CHECK(runs.column(3) == std::vector(4000, 1.1));
}

TEST_CASE("Each of many groups follows the law of a model of its own") {
    const std::string solver = GENERATE("method: gillespie", "method: binomial, step: 1");
    std::string labels = "g0";
    for (int label = 1; label < 45; ++label) {
        labels += fmt::format(", g{}", label);
    }
    Replicates runs(scenario_of("dimensions: {place: [" + labels +
                                    "]}, initial: {X: 10, A: 0, B: 0}, "
                                    "flows: {X -> A: 0.1 * X, X -> B: 0.3 * X, -> B: 0.5}",
                                solver) +
                        "horizon: 3\nmetrics: {all: final(A), last: final(B.g44)}",
                    1000);
    CHECK(runs.simulator.system().runs_alone());
    const double p = (1 - std::exp(-1.2)) / 4;
    CHECK(runs.mean(0) == runs.around(450 * p, 450 * p * (1 - p)));
    CHECK(runs.variance(0) == near(450 * p * (1 - p), 0.18));
    CHECK(runs.mean(1) == runs.around(30 * p + 1.5, 30 * p * (1 - 3 * p) + 1.5));
}

TEST_CASE("Doses go by priority, and never to more people than there are") {
    const std::string method = GENERATE("gillespie", "binomial");
    const Replicates runs(
        scenario_of("groups: [young, old], parameters: {rank: {young: 2, old: 1}}, "
                    "initial: {S: 500, V: 0}, flows: {S -> V: 'allot(100, rank, S)'}",
                    "method: " + method) +
            "horizon: 20\nmetrics: {old: 'at(V.old, 3)', young: 'at(V.young, 3)', all: final(V)}",
        200);
    CHECK(runs.mean(0) == near(300, 0.05));
    CHECK(runs.mean(1) == 0);
    CHECK(runs.column(2) == std::vector(200, 1000.0));
}

TEST_CASE("A daily model's flows are the means of each day's draws") {
    const Replicates runs(scenario_of("daily: true, initial: {X: 100, Y: 0}, "
                                      "flows: {X -> Y: 0.3 * X, X ->: 0.2 * X}",
                                      "method: binomial") +
                              "horizon: 2\nmetrics: {x: final(X), y: final(Y)}",
                          4000);
    CHECK(runs.mean(0) == runs.around(25, 18.75));
    CHECK(runs.mean(1) == runs.around(45, 24.75));
    CHECK(runs.variance(1) == near(24.75, 0.1));
}

} // namespace cordon::test
