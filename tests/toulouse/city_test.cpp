// Another city, from tables alone.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>
#include <string>

using namespace cordon;
using namespace cordon::test;

namespace {

const char* const town = R"(
cordon: 1
model:
  plugin: bioeconomic
  coef_contact_lift: 1
  groups:
    - [group, risk_class, population, gdp_eur_per_day, lockdown_productivity, at_school, minds_children]
    - [workers, any, 3000, 100, 0.4, 0, 0]
    - [65+, any, 1000, 0, 0, 0, 0]
  contacts: {workers: {workers: 8, 65+: 1}, 65+: {workers: 3, 65+: 6}}
  risk_classes:
    - {risk_class: any, p_paucisymptomatic: 0.2, p_severe: 0.1, p_icu: 0.3, icu_death_rate: 0.01,
       hospital_recovery_rate: 0.07, hospital_death_rate: 0.01, icu_recovery_rate: 0.05}
horizon: 100
)";

const char* const lift =
    R"(policy={plugin: staged_lift, plan: half, lockdown_plan: shut, option: O1,
  economy: plain, economies: [{economy: plain, group: workers, follows_release: 1, offset: 0.1}],
  plans: [[plan, group, release], [shut, 65+, 0], [shut, workers, 0.2], [half, workers, 0.5], [half, 65+, 0.1]]})";

std::string refusal(const std::vector<std::string>& changes) {
    const Study study(town, changes);
    CHECK(study.exit().status == 2);
    return study.exit().err;
}

} // namespace

TEST_CASE("a town's lockdown costs what its tables say") {
    // 54 days of lockdown and 36 under the plan, in which workers regain 60% of what they lost.
    const Study study(town, {lift, "objective={plugin: total_cost, value_of_life: 1e6}"});
    CHECK(study.number("person_days_locked") == near(54 * 3400 + 36 * 2400, 1e-12));
    CHECK(study.number("production_loss") == near(3000 * 100 * 0.6 * (54 + 36 * 0.4), 1e-12));
    CHECK(study.number("objective") ==
          near(study.number("total_cost") + 1e6 * study.number("deaths"), 1e-12));
}

TEST_CASE("the lockdown has a start and a length, as that of any policy") {
    const Study study(town, {lift, "policy.start=30", "policy.length=20"});
    CHECK(study.number("person_days_locked") == near(20 * 3400 + 50 * 2400, 1e-12));
}

TEST_CASE("a city of too many groups is refused before its contacts are read") {
    std::string groups = "model.groups=[[group, risk_class]";
    for (int group = 0; group <= 10'000; ++group) {
        groups += ",[g" + std::to_string(group) + ",a]";
    }
    CHECK_THAT(refusal({groups + ']'}), contains("CORDON_MAX_GROUPS"));
}

TEST_CASE("a group's release can be swept by its path") {
    const Study study(town, {lift, "sweep={policy.release.workers: [0.2, 1]}"});
    CHECK(study.number("person_days_locked", 0) == near(54 * 3400 + 36 * 3300, 1e-12));
    CHECK(study.number("person_days_locked", 1) == near(54 * 3400 + 36 * 900, 1e-12));
}

TEST_CASE("nobody is lost, and the totals are the groups' sums") {
    const Study study(town, {"metrics={all: final(S + E + I + H + ICU + REp + REc + D), "
                             "gap: max(abs(H - H.workers - `H.65+`))}"});
    CHECK(study.number("all") == near(4000, 1e-12));
    CHECK(study.number("gap") < 1e-12);
}

TEST_CASE("labels decide what a contact matrix means, whatever its form and order") {
    const Study plain(town);
    CHECK_THAT(plain.exit().err, !contains("reciprocal"));
    for (const char* matrix :
         {"[[who, 65+, Workers], [65+, 6, 3], [workers, 1, 8]]", "[[8, 1], [3, 6]]",
          "[[contact_group, n, group], [65+, 1, workers], [workers, 3, 65+], [65+, 6, 65+], "
          "[workers, 8, workers]]"}) {
        CAPTURE(matrix);
        CHECK(Study(town, {std::string("model.contacts=") + matrix}).number("deaths") ==
              plain.number("deaths"));
    }
    CHECK_THAT(Study(town, {"model.contacts=[[8, 3], [1, 6]]"}).exit().err,
               contains("not reciprocal"));
}

TEST_CASE("a cut of 1 - 1/R0 holds the epidemic level, in a model with groups") {
    // Both rows of the matrix add up to 9, which is thus its spectral radius.
    const double weighted_days =
        0.51 * 1.5 + 2.3 * (0.51 * (0.2 + 0.8 * 0.2) + 0.8 * 0.7 + 0.25 * 0.8 * 0.1);
    const double r0 = 0.125 * 9 * weighted_days;
    const Study study(
        town, {"model.seed_exposed=1e-9", "metrics={growth: 'at(I, 100) / at(I, 80)'}",
               "policy={plugin: lockdown, start: 0, length: 100, severity: " + to_text(1 - 1 / r0) +
                   '}'});
    CHECK(study.number("growth") == near(1, 1e-8));
}

TEST_CASE("a fault in a city's tables is named, with its remedy") {
    CHECK_THAT(refusal({"model.contacts={workers: {workers: 8, 65+: 1}, 65+: {65+: 6}}"}),
               contains(R"(the contacts of "65+" with "workers" are not given)"));
    CHECK_THAT(refusal({"model.contacts={workers: [8, 1], 65+: [3, 6]}"}),
               contains("no column that names each row's group"));
    CHECK_THAT(refusal({"model.groups.1.1=child"}), contains("none of the risk classes"));
    CHECK_THAT(refusal({"model.groups.1.2=-5"}), contains("It must be at least 0"));
    CHECK_THAT(refusal({"model.groups.2.0=Workers"}), contains("repeats"));
    CHECK_THAT(refusal({"model.clinical.any.p_severe=0.9"}), contains("exceed 1 together"));
    CHECK_THAT(refusal({"model.clinical.any.icu_death_rate=0.4"}), contains("outflow"));
    CHECK_THAT(refusal({"model.serial_interval=5.5"}), contains("outflow"));
    CHECK_THAT(refusal({lift, "policy.plan=L9"}), contains("They are: shut, half"));
    CHECK_THAT(refusal({lift, "policy.plans.4.0=other"}), contains(R"(no row for "65+" in half)"));
    CHECK_THAT(refusal({lift, "policy.release.pupils=1"}), contains("none of the groups"));
}

TEST_CASE("a group that the plans forget is pointed out") {
    const Study study(
        town,
        {lift, "policy.plans=[[plan, group, release], [shut, workers, 0], [half, workers, 1]]"});
    CHECK_THAT(study.exit().err, contains("release.65+"));
}
