// Comparisons and sums that would mislead in silence.
#include "rig.hpp"

namespace cordon::test {
namespace {

constexpr const char* cohort = R"(
time_unit: year
parameters: {risk: 0.1, price: 1}
model: {plugin: compartments, initial: {A: 1, spent: 0}, flows: {A ->: risk * (1 - mitigation) * A, -> spent: A}}
policy: {plugin: lockdown, start: 0, length: 20, severity: 0.2}
horizon: 20
metrics: {alive: final(A), cost: price * integral(mitigation)}
cases: [{name: early}, {name: late, policy.start: 19}]
)";

std::string said(const std::vector<std::string>& changes) {
    return Study(cohort, changes).exit().err;
}

TEST_CASE("A strategy that breaks its constraint is not recommended") {
    const Study study(
        cohort, {"objective={plugin: formula, minimize: cost}",
                 "optimize={vary: {policy.severity: {min: 0, max: 0.8}}, subject_to: alive >= 0.3}",
                 "uncertainty={samples: 4, draw: {parameters.risk: {uniform: [0.09, 0.11]}}}",
                 "analyses.choice={plugin: decide, minimize: cost}"});
    CHECK(study.table("choice").find("case")->texts == std::vector<std::string>{"early"});
    CHECK_THAT(study.exit().err, contains("\"late\" is left out"));
}

TEST_CASE("Gains over unlike baselines are questioned") {
    const auto with_case = [](const std::string& change) {
        return said({"metrics.gain=alive - no_policy(alive)",
                     "cases=[{name: a}, {name: b, " + change + "}]",
                     "analyses.out={plugin: icer, cost: cost, effect: gain}"});
    };
    CHECK_THAT(with_case("parameters.risk: 0.05"), contains("another run in each"));
    CHECK_THAT(with_case("parameters.price: 2"), !contains("another run in each"));
}

TEST_CASE("Sums over time that cannot be meant are questioned") {
    CHECK_THAT(said({"metrics.z=discounted(spent, 3%)"}), contains("running total"));
    CHECK_THAT(said({"metrics.z=discounted(A, 3%)", "time_unit=null"}),
               contains("time_unit: year"));
    CHECK_THAT(said({"metrics.z=discounted(if(t == 5, 1, 0), 3%)"}), contains("one instant"));
    CHECK_THAT(said({"metrics.z=integral(t == 5)"}), contains("one instant"));
}

TEST_CASE("An objective is not maximised, nor a missing policy drawn") {
    CHECK_THAT(said({"analyses.out={plugin: decide, maximize: objective}",
                     "uncertainty.draw={parameters.risk: {uniform: [0, 1]}}"}),
               contains("minimize: objective"));
    CHECK_THAT(said({"cases=[{name: a}, {name: none, policy: null}]",
                     "uncertainty.draw={policy.severity: {uniform: [0, 1]}}"}),
               contains("a row that has no policy"));
}

} // namespace
} // namespace cordon::test
