// The policies `free_form` and `feedback`.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// X is the integral of a control whose neutral value is 1.
constexpr const char* gauge = R"(
model:
  plugin: compartments
  controls: {open: {combine: product, max: 10}}
  initial: {X: 0}
  flows: {-> X: open}
horizon: 20
policy: {plugin: free_form, control: open, from: 4, to: 10, levels: [2, 0, 5]}
metrics: {total: final(X), early: 'at(open, 3.9)', middle: 'at(open, 8.5)', late: 'at(open, 10)'}
)";

constexpr const char* morris = R"(
parameters: {share: 0.5}
model:
  plugin: compartments
  parameters: {r0: 3, gamma: 1/14}
  initial: {S: 1 - I, I: 1e-6, R: 0}
  flows: {S -> I: r0 * gamma * (1 - mitigation) * S * I, I -> R: gamma * I}
horizon: 400
metrics: {peak: max(I)}
policies:
  hold: {plugin: feedback, level: 1 - 1 / (r0 * S), start: 85, length: 28 * share}
  stop:
    plugin: lockdown
    severity: 1
    start: policies.hold.start + policies.hold.length
    length: 28 * (1 - share)
)";

TEST_CASE("free_form holds each level for its piece, and is neutral outside its days") {
    const Study steps(gauge);
    CHECK(steps.number("total") == near(14 + 2 * (2 + 0 + 5), 1e-12));
    CHECK(steps.number("early") == 1);
    CHECK(steps.number("middle") == 5);
    CHECK(steps.number("late") == 1);

    const Study ramp(gauge, {"policy.ramp=true"});
    CHECK(ramp.number("total") == near(14 + 3 * 1 + 3 * 2.5, 1e-12));
    CHECK(ramp.number("middle") == near(2.5, 1e-12));

    CHECK(Study(gauge, {"policy.from=-2"}).number("total") == near(10 + 2 * 2 + 4 * 5, 1e-12));
    CHECK(Study(gauge, {"policy.to=4"}).number("total") == near(20, 1e-12));
    CHECK(Study(gauge, {"start_date=2020-03-01", "policy.to=2020-03-14"}).number("total") ==
          near(11 + 3 * 7, 1e-12));
}

TEST_CASE("One level serves all pieces, which still have a path each, and reach to the horizon") {
    const Study study(gauge,
                      {"parameters={height: 3}",
                       "policy={plugin: free_form, control: open, pieces: 4, levels: height}",
                       "sweep={horizon: [20, 40], parameters.height: [3, 4], "
                       "policy.levels.1: [0]}"});
    for (std::size_t row = 0; row < 4; ++row) {
        CHECK(study.number("total", row) ==
              near(0.75 * study.number("horizon", row) * study.number("parameters.height", row),
                   1e-12));
    }
}

TEST_CASE("A free_form that could mean two things is refused") {
    const auto [change, cause] = GENERATE(table<std::string, std::string>({
        {"policy.pieces=4", "4 pieces, but \"levels\" lists 3"},
        {"policy.levels=0.5", "needs \"pieces\""},
        {"policy.levels=[]", "from 1 to 10000"},
        {"policy.levels={a: 1}", "one number or a list"},
        {"policy.levels=[1, 11]", "from 0 to 10"},
        {"policy.pieces=1e9", "pieces"},
        {"policy.to=3", "comes before"},
    }));
    const Study study(gauge, {change});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
}

TEST_CASE("feedback follows its signal between its days") {
    // X rises by 1 a day to 4, and then nears 9 as exp(-t) for three days.
    const Study study(
        gauge, {"policy={plugin: feedback, control: open, level: 9 - X, start: 4, length: 3}"});
    CHECK(study.number("total") == near(9 - 5 * std::exp(-3) + 13, 1e-8));

    const Study held(morris, {"metrics={a: 'at(I, 85)', b: 'at(I, 98)'}"});
    CHECK(held.number("b") == near(held.number("a"), 1e-8));
}

TEST_CASE("A run says where a policy acts otherwise than it reads") {
    CHECK(Study(gauge, {"time_unit=year", "policy.to=null"}).number("total") ==
          near(4 + 16.0 * 7 / 3, 1e-12));
    CHECK_THAT(
        Study(gauge, {"policy={plugin: feedback, control: open, level: 2 * open}"}).exit().err,
        contains("neutral value"));
    CHECK_THAT(Study(gauge, {"model.daily=true", "policy={plugin: lockdown, control: open, start: "
                                                 "1, length: 0.5, severity: 2}"})
                   .exit()
                   .err,
               contains("policy.length is under a day"));
}

TEST_CASE("Morris's optimum of 28 days is found by both methods") {
    const std::string method = GENERATE("global", "gradient");
    const Study study(morris, {"objective={plugin: formula, minimize: peak}",
                               "optimize={vary: {policies.hold.start: {min: 50, max: 110}, "
                               "parameters.share: {min: 0, max: 1}}, evaluations: 8000}",
                               "optimize.method=" + method});
    CHECK(study.number("peak") == near(0.138306, 0, 5e-7));
    CHECK(study.number("policies.hold.start") == near(85.585, 1e-4));
    CHECK(study.number("parameters.share") == near(0.60527, 2e-3));
}

} // namespace
} // namespace cordon::test
