#include "models.hpp"

#include <cmath>
#include <numbers>

namespace cordon::test {
namespace {

/// A counter that nothing else moves, so that the solver takes its longest steps.
Study count_year(const std::string& flow, const std::string& more = {},
                 const std::vector<std::string>& changes = {}) {
    return run_model(more + "initial: {X: 0}, flows: {-> X: '" + flow + "'}",
                     "horizon: 365\nstart_date: 2020-01-01", changes);
}

} // namespace

TEST_CASE("no pulse in a quiet year is stepped over") {
    const auto [flow, total] = GENERATE(table<std::string, double>({
        {"200 <= t < 201", 1},
        {"t > 200 and t <= 200.25", 0.25},
        {"2020-03-01 <= t < 2020-03-02", 1},
        {"t >= 0 and t < 1", 1},
        {"t > 0 and t < 1", 1},
        {"t >= 364", 1},
        {"t >= 365", 0},
        {"abs(t - 200) < 0.5", 1},
        {"(t - 200)^2 < 0.25", 1},
        {"floor(t) == 200", 1},
        {"ceil(t) == 200", 1},
        {"round(t - 300) == -100", 1},
        {"mod(t, 7) < 1", 53},
        {"max(0, 1 - abs(t - 200))", 1},
        {"clamp(t - 200, 0, 1) - clamp(t - 201, 0, 1)", 1},
        {"if(t < 100, 0, t - 200) > 164", 1},
        {"cos(2 * pi * (t - 30) / 73) > cos(pi / 73)", 5},
        {"sqrt(t - 364) >= 0", 1},
    }));
    INFO(flow);
    CHECK(count_year(flow).number("final_X") == near(total, 1e-5));
}

TEST_CASE("a tie falls on the side that the comparison names") {
    const std::string level = "parameters: {p: 1}, ";
    CHECK(count_year("p >= 1", level).number("final_X") == near(365, 1e-12));
    CHECK(count_year("p > 1", level).number("final_X") == 0);
    CHECK(count_year("if(X <= 0, 0, 1 / X)").number("final_X") == 0);
}

TEST_CASE("a parameter may be an expression of time, or a date") {
    const Study wave = count_year("rate", "parameters: {rate: 1 + sin(pi * t / 365)}, ");
    CHECK(wave.number("final_X") == near(365 * (1 + 2 / std::numbers::pi), 1e-7));
    const Study dated = count_year("t < stop", "parameters: {stop: 2020-02-01}, ",
                                   {"sweep={model.parameters.stop: [2020-01-11, 20]}"});
    CHECK(dated.number("final_X", 0) == near(10, 1e-7));
    CHECK(dated.number("final_X", 1) == near(20, 1e-7));
}

TEST_CASE("a series steps or ramps between its days, and is level outside them") {
    const auto total = [](const std::string& series, const std::vector<std::string>& changes = {}) {
        return count_year("s", "series: {s: " + series + "}, ", changes).number("final_X");
    };
    CHECK(total("{steps: [{day: 10, level: 0}, {day: 200, level: 3}, {day: 201, level: 0}]}") ==
          near(3, 1e-12));
    CHECK(total("{ramp: true, steps: [{day: 100, level: 1}, {day: 200, level: 3}]}") ==
          near(100 + 200 + 165 * 3, 1e-12));
    CHECK(total("{ramp: true, steps: [{day: -365, level: 0}, {day: 2020-12-31, level: 2}]}") ==
          near(365 * 1.5, 1e-12));
    CHECK(total("{steps: [{day: 0, level: 0}, {day: 9, level: 1}]}",
                {"sweep={model.series.s.steps.1.level: [2], model.series.s.steps.1.day: [360]}"}) ==
          near(10, 1e-12));
    CHECK(total("{ramp: true, steps: [{day: 0, level: 0}, {day: 4, level: 4}, {day: 5, level: 0}]}",
                {"model.daily=true"}) == near(10, 1e-12));

    const TempDir folder;
    const auto file = folder.write("s.csv", "date,other,rate\n2020-01-21,9,0\n2020-01-05,9,\n"
                                            "2020-01-01,9,2\n");
    CHECK(total("{data: " + file.string() + ", column: rate, ramp: true}") == near(20, 1e-12));
}

TEST_CASE("in a daily model, a policy sees a series on the day that it steps") {
    const Study study = run_model("daily: true, series: {s: {steps: [{day: 0, level: 0}, {day: 5, "
                                  "level: 1}]}}, initial: {X: 0}, flows: {-> X: mitigation}",
                                  "horizon: 10\npolicy: {plugin: trigger, watch: s, start_above: "
                                  "0.5, stop_below: 0.1, level: 1}");
    CHECK(study.number("final_X") == 5);
}

TEST_CASE("a schedule that would ignore a part of its settings is refused") {
    const auto [settings, cause] = GENERATE(table<std::string, std::string>({
        {"steps: []", "one step or more"},
        {"steps: [{date: 5, level: 0.5}]", "a day and a level"},
        {"steps: [{day: 5, level: 0.5}], column: index", "belongs with"},
        {"steps: [{day: 5, level: 0.5}], data: [{day: 5, level: 0.5}]", "not both"},
    }));
    const Study study = run_model(sir, "horizon: 9\npolicy: {plugin: schedule, " + settings + '}');
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
}

TEST_CASE("a guarded flow stops when its source is empty") {
    const double size = GENERATE(1.0, 1e3, 6.7e7);
    const Study study =
        run_model("parameters: {N: " + to_text(size) +
                      "}, initial: {S: N, V: 0}, flows: {S -> V: 'if(S > 0, N / 30, 0)'}",
                  "horizon: 100\nmetrics: {left: final(S), done: final(V), half: 'at(S, 15)'}");
    INFO(study.exit().err);
    CHECK(study.number("left") == 0);
    CHECK(study.number("done") == near(size, 1e-8));
    CHECK(study.number("half") == near(size / 2, 1e-8));
}

TEST_CASE("a comparison sees a control as soon as it switches") {
    const Study study =
        run_model("initial: {X: 0}, flows: {-> X: mitigation > 0.3}",
                  "horizon: 365\npolicy: {plugin: lockdown, start: 200, length: 1, severity: 0.5}");
    CHECK(study.number("final_X") == near(1, 1e-12));
}

TEST_CASE("a model that cannot be solved fails its row and says why") {
    const auto [model, reason] = GENERATE(table<std::string, std::string>({
        {"flows: {A -> B: 1}", "falls below 0"},
        {"flows: {A -> B: 1.5 * A}, daily: true", "outflow must not exceed"},
        {"flows: {A -> B: 1e9 * A, B -> A: 1e9 * B}", "stiff"},
        {"flows: {-> A: A^2}", "explodes"},
        {"flows: {A -> B: A / B}", "division by zero"},
        {"flows: {A -> B: 'if(A > 0.5, 1, 0)', B -> A: 0.1 * B}", "without end"},
    }));
    INFO(model);
    const Study study = run_model("initial: {A: 1, B: 0}, " + model,
                                  "horizon: 100\nsolver: {max_steps: 1e5, max_switches: 1000}");
    CHECK(study.exit().status == 1);
    CHECK_THAT(study.column("error").texts.at(0), contains(reason));
}

TEST_CASE("an initial value below zero fails its own row only") {
    const Study study = run_model(sir, "horizon: 9\nsweep: {model.initial.I: [2, 0.5]}");
    CHECK_THAT(study.column("error").texts.at(0), contains("\"S\" starts at -1"));
    CHECK(study.column("error").texts.at(1).empty());
}

} // namespace cordon::test
