// The scenario's own parameters, and settings that are written as expressions.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// `spent` is the integral of the control, so it shows what the policy really did.
constexpr const char* budgeted = R"(
parameters: {budget: 30}
model: sird_icu
policy: {plugin: lockdown, start: 10, severity: 0.5, length: budget / policy.severity}
horizon: 200
metrics: {spent: integral(mitigation), lasted: days(mitigation > 0)}
)";

/// X decays at the rate k, from x0.
constexpr const char* decaying = R"(
parameters: {half_life: 10, k: log(2) / half_life, x0: 8}
model: {plugin: compartments, initial: {X: x0}, flows: {X ->: k * X}}
horizon: 3 * half_life
metrics: {left: final(X), day_10: 'at(X, 10)', days: horizon}
)";

TEST_CASE("A setting follows the values that it names through sweeps and cases") {
    const Study study(budgeted, {"sweep={policy.severity: [0.25, 0.6]}",
                                 "cases=[{name: a}, {name: b, parameters.budget: 12}, "
                                 "{name: c, policy.length: 5}]"});
    const std::array lasted{120.0, 50.0, 48.0, 20.0, 5.0, 5.0};
    for (std::size_t row = 0; row < lasted.size(); ++row) {
        CHECK(study.number("lasted", row) == near(lasted[row], 1e-9));
    }
}

TEST_CASE("A setting follows searches, calibrations and draws") {
    const Study searched(budgeted, {"objective={plugin: formula, minimize: (lasted - 75)^2}",
                                    "optimize={vary: {policy.severity: {min: 0.2, max: 1}}, "
                                    "evaluations: 600}"});
    CHECK(searched.number("policy.severity") == near(0.4, 1e-4));
    const Study calibrated(budgeted, {"calibrate={vary: {parameters.budget: {min: 1, max: 50}}, "
                                      "targets: {lasted: 44}}"});
    CHECK(calibrated.number("parameters.budget") == near(22, 1e-5));
    const Study drawn(budgeted, {"uncertainty.draw={parameters.budget: {uniform: [10, 20]}}"});
    CHECK(drawn.number("spent") == near(15, 1e-3));
}

TEST_CASE("A model in YAML and the horizon read the scenario's parameters") {
    const Study study(decaying, {"sweep={parameters.half_life: [5, 10]}"});
    CHECK(study.exit().err.empty());
    CHECK(study.number("left", 0) == near(1, 1e-7));
    CHECK(study.number("day_10", 0) == near(2, 1e-7));
    CHECK(study.number("days", 0) == 15);
    CHECK(study.number("day_10", 1) == near(4, 1e-7));
    CHECK(study.table("trajectory").rows() == 16 + 31);
}

TEST_CASE("A fit moves a parameter, and refuses a setting that follows the horizon") {
    const TempDir dir;
    const std::vector<std::string> fit{
        "data={file: " +
            dir.write("x.csv", "day,x\n0,8\n4,4.001\n8,1.999\n12,1.001\n16,0.499\n").string() + '}',
        "calibrate={fit: {X: x}, vary: {parameters.half_life: {min: 1, max: 30}}}"};
    const Study study(decaying, fit);
    CHECK(study.number("parameters.half_life") == near(4, 1e-3));
    CHECK(study.number("days") == near(12, 1e-3));

    const Study refused(decaying, {fit[0], fit[1], "horizon=30", "parameters.x0=horizon / 3.75"});
    CHECK_THAT(refused.exit().err, contains("cannot follow the horizon"));
    const Study mended(decaying, {fit[0], fit[1], "parameters.span=30", "horizon=span",
                                  "parameters.x0=span / 3.75"});
    CHECK(mended.number("parameters.half_life") == near(4, 1e-3));
}

TEST_CASE("The days and levels of a schedule may be expressions of dates") {
    const Study study(budgeted,
                      {"start_date=2020-03-01", "parameters={lift: 2020-03-21, level: 0.5}",
                       "policy={plugin: schedule, steps: [{day: 2020-03-01 + 5, level: level}, "
                       "{day: lift, level: level / 2}, {day: lift + 8, level: 0}]}",
                       "sweep={parameters.lift: [2020-03-21, 2020-03-31]}"});
    CHECK(study.number("spent", 0) == near(15 * 0.5 + 8 * 0.25, 1e-9));
    CHECK(study.number("spent", 1) == near(25 * 0.5 + 8 * 0.25, 1e-9));
}

TEST_CASE("A parameter does not hide a date where none belongs, or a mistyped one") {
    const auto run = [](const std::string& value, const std::string& setting) {
        return Study(budgeted, {"start_date=2020-03-01", "parameters.when=" + value, setting});
    };
    CHECK_THAT(run("2020-04-01", "policy.length=when - 1").exit().err,
               contains("this is a date, but policy.length is not a day"));
    CHECK(run("2020-04-01", "policy.length=when - policy.start").number("lasted") ==
          near(21, 1e-9));
    CHECK_THAT(run("17/03", "policy.start=when").exit().err, contains("must be a day or a date"));
}

TEST_CASE(
    "The run with no policy does without the parameters that read it, or says that it cannot") {
    CHECK_THAT(
        Study(budgeted, {"parameters.bill=3 * policy.severity", "metrics.paid=bill"}).exit().out,
        contains("no policy"));
    CHECK_THAT(Study(budgeted, {"horizon=policy.start + 100"}).exit().err,
               contains("No run without the policy"));
}

TEST_CASE("A parameter that shapes the study can be swept, and no stage may vary it") {
    const std::vector<std::string> bounded{
        "objective={plugin: formula, minimize: -spent}", "parameters.most=0.5", "policy.length=10",
        "parameters.budget=null",
        "optimize={vary: {policy.severity: {min: 0, max: most}}, evaluations: 200}"};
    std::vector<std::string> changes = bounded;
    changes.emplace_back("sweep={parameters.most: [0.3, 0.8]}");
    const Study swept(budgeted, changes);
    CHECK(swept.number("spent", 0) == near(3, 1e-4));
    CHECK(swept.number("spent", 1) == near(8, 1e-4));
    changes.back() = "uncertainty.draw={parameters.most: {uniform: [0.3, 0.8]}}";
    CHECK_THAT(Study(budgeted, changes).exit().err,
               contains("cannot vary freely, because optimize.vary.policy.severity.max reads it"));
}

TEST_CASE("A number of stages follows a swept parameter") {
    const Study study(decaying, {"parameters.n=1", "model.stages={X: n}", "model.initial.Y=0",
                                 "model.flows={X -> Y: k * X}", "sweep={parameters.n: [1, 2]}"});
    const double rate_times_day = std::log(2);
    CHECK(study.number("day_10", 0) == near(4, 1e-7));
    CHECK(study.number("day_10", 1) == near(8 * 0.25 * (1 + 2 * rate_times_day), 1e-7));
}

TEST_CASE("A value that an expression takes out of its range fails that row alone") {
    const Study study(budgeted, {"sweep={parameters.budget: [10, -1]}"});
    CHECK(study.exit().status == 1);
    CHECK(study.number("spent", 0) == near(10, 1e-9));
    CHECK_THAT(study.column("error").texts[1], contains("It is budget / policy.severity"));
}

TEST_CASE("An expression that cannot be meant is refused") {
    const auto [change, message] = GENERATE(table<std::string, std::string>({
        {"policy.length=budgte / 2", "Did you mean \"budget\"?"},
        {"policy.length=long", "must be a number, not \"long\""},
        {"policy.length=2-3", "must be a number"},
        {"policy.length=3 weeks", "must be a number"},
        {"policy.length=true", "must be a number"},
        {"policy.length=100 * I", "no state, metric or time"},
        {"policy.length=budget / 0", "not a finite number with budget = 30"},
        {"policy.start=2020-3-17", "must be a day or a date"},
        {"policy.start=2020-3-17 + 7", "must be a day or a date"},
        {"parameters.budget=2020-3-17 + 7", "a date in another form"},
        {"policy.start=17 / 3", "must be a day or a date"},
        {"policy.severity=policy.length / 60", "depends on itself"},
        {"policy.severity=budget", "from 0 to 1, not 30"},
        {"horizon=-budget", "must be above 0"},
        {"parameters.t=1", "already has a meaning"},
        {"parameters.k={min: 1, max: 2}", "under \"vary\""},
        {"parameters.r0=3", "does not set model.r0"},
        {"sweep={parameters.r0: [2, 3]}", "does not set model.r0"},
        {"uncertainty.draw={parameters.budgte: {uniform: [1, 2]}}", "parameters.budget"},
    }));
    const Study study(budgeted, {change});
    INFO(change);
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(message));
}

TEST_CASE("A parameter named like the model's sets it only where the model says so") {
    const std::string metrics = "metrics={dead: final(D), bare: r0}";
    const double expected = Study(budgeted, {metrics, "model.r0=3"}).number("dead");
    const Study tied(budgeted, {metrics, "parameters.r0=3", "model.r0=parameters.r0"});
    CHECK(tied.number("dead") == expected);
    CHECK_THAT(tied.exit().err, !contains("parameters.r0"));

    const Study apart(budgeted, {metrics, "parameters.r0=2", "model.r0=1.5 * r0"});
    CHECK(apart.number("bare") == 3);
    CHECK_THAT(apart.exit().err, contains("parameters.r0 is not model.r0"));
    CHECK_THAT(Study(budgeted, {"parameters.r0=2", "policy.start=10 * r0"}).exit().err,
               contains("may be parameters.r0 or model.r0"));

    const Study own(decaying, {"model.parameters={k: k}"});
    CHECK(own.number("day_10") == near(4, 1e-7));
    CHECK(own.exit().err.empty());
}

TEST_CASE("The run says when a parameter or an expression has no effect") {
    CHECK_THAT(Study(budgeted, {"parameters.spare=1"}).exit().err,
               contains("Nothing reads parameters.spare"));
    CHECK_THAT(Study(budgeted, {"cases=[{name: a}, {name: b, policy: null}]"}).exit().err,
               !contains("Nothing reads"));
    const Study drawn(budgeted, {"uncertainty.draw={policy.length: {uniform: [1, 3]}}"});
    CHECK(drawn.number("lasted") == near(2, 1e-3));
    CHECK_THAT(drawn.exit().err, contains("no longer follows"));
}

} // namespace
} // namespace cordon::test
