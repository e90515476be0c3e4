// What a day means in a model that steps by days.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>
#include <string>

using namespace cordon;
using namespace cordon::test;

namespace {

/// A halves each day, unless a policy slows it.
const char* const halving = R"(
cordon: 1
model:
  plugin: compartments
  daily: true
  parameters: {k: 0.5}
  initial: {A: 1024, B: 0}
  flows: {"A -> B": k * (1 - mitigation) * A}
horizon: 4
metrics: {left: final(A)}
)";

const char* const toulouse = "scenarios/toulouse.yaml";

} // namespace

TEST_CASE("metrics cover the starts of days 0 to T-1, and final follows the last update") {
    const Study study(halving, {"metrics={left: final(A), sum: integral(A), mean: mean(A), most: "
                                "max(B), when: argmax(B), low: days(A < 600), third: 'at(A, 2)'}"});
    CHECK(study.number("left") == 64);
    CHECK(study.number("sum") == 1024 + 512 + 256 + 128);
    CHECK(study.number("mean") == 480);
    CHECK(study.number("most") == 896);
    CHECK(study.number("when") == 3);
    CHECK(study.number("low") == 3);
    CHECK(study.number("third") == 256);
    CHECK(study.table("trajectory").find("A")->numbers ==
          std::vector<double>{1024, 512, 256, 128, 64});
}

TEST_CASE("an outflow above the compartment's size fails that row alone, and says why") {
    const Study study(halving, {"sweep={model.parameters.k: [0.5, 1.5, 1]}"});
    CHECK(study.exit().status == 1);
    CHECK(study.number("left", 0) == 64);
    CHECK(std::isnan(study.number("left", 1)));
    CHECK_THAT(study.column("error").texts[1], contains("outflow must not exceed"));
    CHECK(study.number("left", 2) == 0);
}

TEST_CASE("the general policies act on whole days, from the state at the day's start") {
    const auto left = [](const std::string& policy) {
        return Study(halving, {policy}).number("left");
    };
    CHECK(left("policy={plugin: lockdown, start: 1, length: 2, severity: 1}") == 256);
    CHECK(left("policy={plugin: lockdown, start: 0, length: 1, severity: 1}") == 128);
    CHECK(left("policy={plugin: trigger, watch: B, start_above: 600, stop_below: 0, level: 1}") ==
          256);
    CHECK(left("policy={plugin: schedule, ramp: true, steps: [{day: 0, level: 0}, {day: 2, level: "
               "1}]}") == 384);
    // What remains of the flow multiplies: an eighth of A leaves each day.
    CHECK(left("policies={a: {plugin: lockdown, start: 0, length: 9, severity: 0.5}, "
               "b: {plugin: lockdown, start: 0, length: 9, severity: 0.5}}") == 600.25);
}

TEST_CASE("a level outside its control's range fails the row") {
    const Study study(halving, {"policy={plugin: schedule, steps: [{day: 1, level: 0.5}]}",
                                "sweep={policy.scale: [2, 3]}"});
    CHECK(study.number("left", 0) == 512);
    CHECK_THAT(study.column("error").texts[1], contains("\"mitigation\" to 1.5"));
}

TEST_CASE("each general policy cuts the city's transmission through mitigation") {
    const double halved =
        Study(toulouse, {"policy=null", "model.transmission=0.0625"}).number("deaths");
    for (const char* policy :
         {"policy={plugin: lockdown, start: 0, length: 600, severity: 0.5}",
          "policy={plugin: trigger, start_above: -1, stop_below: -2, level: 0.5}",
          "policy={plugin: schedule, steps: [{day: 2020-03-08, level: 0.5}]}"}) {
        CAPTURE(policy);
        CHECK(Study(toulouse, {policy}).number("deaths") == near(halved, 1e-12));
    }
}

TEST_CASE("a daily run does not depend on its lane, its neighbours or its thread", "[threads]") {
    // Unequal horizons make lanes end, and be refilled, on different days.
    const std::string sweep = "sweep={model.transmission: {from: 0.25, to: 0.0625, count: 193}, "
                              "horizon: [20, 333, 90, 7, 41, 150]}";
    const Study one(toulouse, {sweep, "--threads=1"});
    const Study three(toulouse, {sweep, "--threads=3"});
    CHECK(read_file(one.folder() / "results.csv") == read_file(three.folder() / "results.csv"));
    for (const std::size_t row : {1U, 602U, 1153U}) {
        const Study alone(toulouse,
                          {"model.transmission=" + to_text(one.number("model.transmission", row)),
                           "horizon=" + to_text(one.number("horizon", row))});
        for (const char* metric : {"deaths", "peak_icu", "total_cost", "phase3_day"}) {
            CHECK(alone.number(metric) == one.number(metric, row));
        }
    }
}

TEST_CASE("narrower instructions give the same city, and catch the same faults") {
    const char* const portable = "solver.instruction_set=portable";
    CHECK(Study(toulouse, {portable}).number("total_cost") ==
          near(Study(toulouse).number("total_cost"), 1e-12));
    for (const std::string set : {"portable", "auto"}) {
        const std::string pinned = "solver.instruction_set=" + set;
        CHECK_THAT(Study(halving, {pinned, "model.parameters.k=1.5"}).exit().err,
                   contains("outflow"));
        CHECK_THAT(Study(halving, {pinned, R"(model.flows={"A -> B": 1, "-> B": 1 / (t - 2)^2})"})
                       .exit()
                       .err,
                   contains("division by zero"));
    }
}
