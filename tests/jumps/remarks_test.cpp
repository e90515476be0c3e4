// What a stochastic run refuses, warns of and notes.
#include "jumps/replicates.hpp"

namespace cordon::test {
namespace {

const std::string ten_days = "horizon: 10\nmetrics: {x: final(X)}\n";

} // namespace

TEST_CASE("A flow that cannot be drawn fails the run, and is named") {
    const std::string method = GENERATE("gillespie", "binomial");
    const auto error = [&](const std::string& flows) {
        return Replicates(scenario_of("initial: {X: 50, Y: 10}, flows: {" + flows + '}',
                                      "method: " + method) +
                              ten_days,
                          3)
            .error();
    };
    CHECK_THAT(error("Y -> X: 0.1 * (Y - X)"),
               contains("\"Y -> X\" is negative") && contains("each way"));
    CHECK(error("Y -> X: 0.1 * Y, X -> Y: 0.1 * X").empty());
    CHECK_THAT(error("Y -> X: 9 * Y / Y"), contains("\"Y -> X\" is NaN or infinite"));
}

TEST_CASE("Shares need a population, and keep their unit") {
    const std::string solver = "solver: {method: binomial}\nhorizon: 20\nmetrics: {s: final(S)}\n";
    const auto checked = [&](const std::string& model) {
        Replicates runs("model: {" + model + "}\n" + solver, 4);
        runs.simulator.check(runs.points());
        return runs.column(0).front();
    };
    const std::string own =
        "plugin: compartments, initial: {S: 0.99, I: 0.01}, flows: {S -> I: 0.2 * S * I}";
    for (const std::string& model : {std::string("plugin: sird_icu, i0: 0.01"), own}) {
        CHECK_THROWS_WITH(checked(model), contains("population"));
        const double share = checked(model + ", population: 3000");
        CHECK(share > 0.3);
        CHECK(share < 0.99);
        CHECK(share == std::round(share * 3000) / 3000);
    }
}

TEST_CASE("Initial values are rounded so as to keep their total, and the run says how") {
    const Replicates rounded(
        scenario_of("initial: {X: 97.6, Y: 2.4}, flows: {X -> Y: 0 * X}", "method: binomial") +
            ten_days,
        1);
    CHECK(rounded.mean() == 98);
    CHECK_THAT(rounded.remarks(), contains("X from 97.6 to 98, Y from 2.4 to 2"));

    const Replicates spread(scenario_of("groups: [a, b, c, d, e], initial: {S: 100 - X, X: 0.2}, "
                                        "flows: {S -> X: 0 * S}",
                                        "method: gillespie") +
                                ten_days,
                            1);
    CHECK(spread.mean() == 1);

    const Replicates lost(
        scenario_of("initial: {S: 99.7, X: 0.3}, flows: {S -> X: X}", "method: binomial") +
            ten_days,
        1);
    CHECK_THAT(lost.remarks(), contains("\"X\" starts with less than one person"));
}

TEST_CASE("The default step is short enough for the fastest stay, and a long one gets a warning") {
    const auto runs = [](const std::string& step) {
        return Replicates(
            scenario_of("initial: {E: 1e6, X: 0}, flows: {E -> X: E / 5, X ->: 2 * X}",
                        "method: binomial" + step) +
                "horizon: 80\nmetrics: {stay: integral(X) / 1e6}",
            2);
    };
    CHECK(runs("").mean() == near(0.5, 0.015));
    CHECK_THAT(runs("").remarks(), !contains("solver.step"));
    CHECK_THAT(runs(", step: 0.25").remarks(),
               contains("solver.step is long for \"X\"") && contains("0.0078125 or less"));
    CHECK_THAT(runs(", step: 0.0078125").remarks(), !contains("solver.step"));

    const Replicates later(scenario_of("initial: {X: 1000}, flows: {X ->: 'if(t > 5, 9, 0) * X'}",
                                       "method: binomial") +
                               ten_days,
                           1);
    CHECK_THAT(later.remarks(), contains("solver.step is long for this run"));
}

TEST_CASE("The default step follows a fast epidemic's growth") {
    const auto runs = [](const std::string& step) {
        return Replicates(
            scenario_of("initial: {S: 1e14, X: 1e6}, flows: {S -> X: S * X / 1e14, X ->: X / 20}",
                        "method: binomial" + step) +
                "horizon: 10\nmetrics: {growth: log(final(X) / 1e6) / 10}",
            2);
    };
    CHECK(runs("").mean() == near(0.95, 0.03));
    CHECK_THAT(runs(", step: 0.5").remarks(),
               contains("grows too slowly") && contains("0.03125 or less"));
}

TEST_CASE("An exact run with too many events points to binomial steps") {
    const std::string model = "initial: {X: 1e9}, flows: {X ->: X / 10}";
    CHECK_THAT(
        Replicates(scenario_of(model, "method: gillespie, max_steps: 1e4") + ten_days, 8).error(),
        contains("10000 events") && contains("method: binomial"));
    CHECK(Replicates(scenario_of(model, "method: binomial") + ten_days, 8).mean() ==
          near(1e9 / std::exp(1), 1e-4));
}

TEST_CASE("Rates that swing faster than the exact method looks fail the run") {
    const std::string model = "initial: {X: 0}, flows: {-> X: 1 + 50 * sin(4 * pi * t)^2}";
    CHECK_THAT(Replicates(scenario_of(model, "method: gillespie") + ten_days, 50).error(),
               contains("solver.max_step"));
    const Replicates runs(scenario_of(model, "method: gillespie, max_step: 0.05") + ten_days, 500);
    CHECK(runs.mean() == runs.around(260, 260));
}

TEST_CASE("A daily model takes binomial draws, within its compartments' sizes") {
    const std::string model = "daily: true, initial: {X: 100}, flows: {X ->: 1.5 * X}";
    CHECK_THROWS_WITH(Replicates(scenario_of(model, "method: gillespie") + ten_days, 1),
                      contains("a whole day at a time"));
    CHECK_THAT(Replicates(scenario_of(model, "method: binomial") + ten_days, 1).error(),
               contains("1.5 times its size"));
}

} // namespace cordon::test
