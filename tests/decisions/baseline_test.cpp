// no_policy() and discounted().
#include "rig.hpp"

namespace cordon::test {
namespace {

/// X decays at the rate k, which the policy cuts for a while.
constexpr const char* slowed = R"(
parameters: {budget: 2}
model: {plugin: compartments, parameters: {k: 0.1}, initial: {X: 100}, flows: {X ->: k * (1 - mitigation) * X}}
policy: {plugin: lockdown, start: 1, severity: 0.5, length: budget / policy.severity}
horizon: 10
metrics: {left: final(X), kept: left - no_policy(left)}
)";

double kept_by(double k, double budget, double horizon = 10) {
    return 100 * std::exp(-k * horizon) * std::expm1(k * budget);
}

TEST_CASE("no_policy is of the same row") {
    const Study study(
        slowed,
        {"sweep={model.parameters.k: [0.1, 0.2], parameters.budget: [1, 3], horizon: [10, 12]}"});
    for (std::size_t row = 0; row < 8; ++row) {
        CHECK(study.number("kept", row) ==
              near(kept_by(study.number("model.parameters.k", row),
                           study.number("parameters.budget", row), study.number("horizon", row)),
                   1e-6));
    }
}

TEST_CASE("no_policy is of the same draw") {
    const Table draws = Study(slowed, {"uncertainty={keep_draws: true, samples: 40, draw: "
                                       "{model.parameters.k: {uniform: [0.1, 0.5]}}}"})
                            .table("draws");
    REQUIRE(draws.rows() == 40);
    for (std::size_t row = 0; row < draws.rows(); ++row) {
        CHECK(draws.find("kept")->numbers[row] ==
              near(kept_by(draws.find("model.parameters.k")->numbers[row], 2), 1e-6));
    }
}

TEST_CASE("no_policy is of the same label") {
    const Study study(slowed,
                      {"model.groups=[young, old]", "model.parameters.k={young: 0.1, old: 0.3}",
                       "time_unit=week", "--report", "metrics.all=left - no_policy(left)",
                       "metrics.kept={expression: final(X) - no_policy(final(X)), by: group}"});
    const Table groups = study.table("by_group");
    CHECK(looked_up(groups, "group", "young", "kept") == near(kept_by(0.1, 2), 1e-6));
    CHECK(looked_up(groups, "group", "old", "kept") == near(kept_by(0.3, 2), 1e-6));
    CHECK(study.number("all") == near(kept_by(0.1, 2) + kept_by(0.3, 2), 1e-6));
}

TEST_CASE("no_policy is of the same replicate") {
    for (const char* solver :
         {"solver={method: gillespie}", "solver={method: binomial, step: 0.5}"}) {
        const Table draws = Study(slowed, {solver, "uncertainty={keep_draws: true, samples: 32}",
                                           "metrics.bare=no_policy(left)",
                                           "cases=[{name: with}, {name: without, policy: null}]"})
                                .table("draws");
        const std::vector<double>& bare = draws.find("bare")->numbers;
        const std::vector<double>& left = draws.find("left")->numbers;
        REQUIRE(bare.size() == 64);
        CHECK(std::vector(bare.begin(), bare.begin() + 32) ==
              std::vector(left.begin() + 32, left.end()));
        CHECK(std::ranges::min(bare) < std::ranges::max(bare));
    }
}

TEST_CASE("Objectives, constraints and targets may call no_policy") {
    // The policy keeps a quarter more where exp(k × budget) is 1.25.
    const double budget = std::log(1.25) / 0.1;
    const std::string vary = "vary: {parameters.budget: {min: 0.1, max: 4}}";
    const Study constrained(
        slowed, {"objective={plugin: formula, minimize: budget}",
                 "optimize={" + vary + ", subject_to: left >= 1.25 * no_policy(left)}"});
    CHECK(constrained.number("parameters.budget") == near(budget, 1e-3));
    const Study aimed(slowed,
                      {"objective={plugin: formula, minimize: (left / no_policy(left) - 1.25)^2}",
                       "optimize={" + vary + "}"});
    CHECK(aimed.number("parameters.budget") == near(budget, 1e-3));
    const Study solved(slowed,
                       {"calibrate={" + vary + ", targets: {left / no_policy(left): 1.25}}"});
    CHECK(solved.number("parameters.budget") == near(budget, 1e-5));
}

TEST_CASE("A baseline lasts as long as its run, and has no measures") {
    const Study study(slowed, {"horizon=policy.start + policy.length + 3",
                               "metrics.spent=no_policy(integral(mitigation))"});
    CHECK(study.number("kept") == near(kept_by(0.1, 2, 8), 1e-6));
    CHECK(study.number("spent") == 0);
    const Study none(slowed, {"policy=null"});
    CHECK(none.number("kept") == 0);
    CHECK_THAT(none.exit().err, contains("no_policy(x) is x itself"));
}

TEST_CASE("What has no meaning without a policy is refused") {
    const auto refusal = [](const std::string& change) {
        return Study(slowed, {change}).exit().err;
    };
    CHECK_THAT(refusal("metrics.z=no_policy(left + policy.length)"),
               contains("every policy removed"));
    CHECK_THAT(refusal("model.parameters.k=0.1 * policy.severity"),
               contains("every policy removed"));
    CHECK_THAT(refusal("metrics.z=integral(no_policy(X) - X)"), contains("Put it outside"));
}

TEST_CASE("A run fails if its baseline does") {
    const Study study(slowed, {"model.daily=true", "model.parameters.k=1.5", "policy.start=0",
                               "parameters.budget=20"});
    CHECK_THAT(study.exit().out + study.exit().err, contains("with no policy, state"));
}

TEST_CASE("The discount rate is by the year, in any unit of time") {
    const double force = std::log(1.03);
    for (const auto& [unit, year] :
         {std::pair{"day", 365.25}, {"week", 365.25 / 7}, {"month", 12}, {"year", 1}}) {
        const Study study(slowed,
                          {std::string("time_unit=") + unit, "horizon=" + to_text(10 * year),
                           "policy=null", "model.parameters.k=" + to_text(0.1 / year),
                           "metrics={worth: 'discounted(X, 3%)'}"});
        CHECK(study.number("worth") ==
              near(100 * year * -std::expm1(-10 * (0.1 + force)) / (0.1 + force), 1e-6));
    }
}

TEST_CASE("A model of whole steps discounts each from its start, at a rate that may be swept") {
    const Study study(slowed, {"time_unit=year", "model.daily=true", "parameters.rate=3%",
                               "sweep={parameters.rate: [0, 5%]}",
                               "metrics={worth: 'discounted(1, rate)'}"});
    CHECK(study.number("worth", 0) == 10);
    CHECK(study.number("worth", 1) == near((1 - std::pow(1.05, -10)) / (1 - 1 / 1.05), 1e-12));
    CHECK_THAT(Study(slowed, {"metrics.z=discounted(X, 3)"}).exit().err, contains("write 3%"));
    CHECK_THAT(Study(slowed, {"metrics.z=discounted(X, t / 1000)"}).exit().err,
               contains("changes during the run"));
}

} // namespace
} // namespace cordon::test
