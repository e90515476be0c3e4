#include "regions/towns.hpp"

#include <cmath>

namespace cordon::test {
namespace {

constexpr const char* trigger =
    "plugin: trigger, control: closure, start_above: 30, stop_below: 10, level: 0.7";

constexpr const char* measured =
    "metrics: {ill: final(R), peak: max(I), shut: integral(closure), mid: 'at(I, 70)'}\n";
constexpr const char* measured_by_town = R"yaml(metrics:
  ill: {expression: final(R), by: town}
  peak: {expression: max(I), by: town}
  shut: {expression: integral(closure), by: town}
  mid: {expression: "at(I, 70)", by: town}
)yaml";

} // namespace

TEST_CASE("fifty regional triggers give what SciPy does with exact events") {
    const Study fifty("tests/regions/fifty.yaml");
    CHECK(fifty.number("infected") == Approx(4'448'540.52).epsilon(1e-7));
    CHECK(fifty.number("switches") == 650);
}

TEST_CASE("a policy for each town does what it does in that town alone") {
    const std::string policy =
        GENERATE(as<std::string>(), trigger, std::string(trigger) + ", delay: 3, min_length: 14",
                 std::string(trigger) + ", every: 7",
                 "plugin: lockdown, control: closure, start: 20, length: 30, severity: 0.5",
                 "plugin: schedule, control: closure, ramp: true, steps: [{day: 10, level: 0.4}, "
                 "{day: 90, level: 0}]");
    const int count = GENERATE(3, 43);
    const std::string daily = GENERATE(as<std::string>(), "", "\n  daily: true");
    CAPTURE(policy, count, daily);
    const Table all =
        Study(towns(count, daily) + "policy: {each: town, " + policy + "}\n" + measured_by_town)
            .table("by_town");
    REQUIRE(all.rows() == static_cast<std::size_t>(count));
    for (const int town : {0, count - 1}) {
        const Study alone(one_town(town, daily) + "policy: {" + policy + "}\n" + measured);
        for (const char* metric : {"ill", "peak", "shut", "mid"}) {
            CAPTURE(town, metric);
            CHECK(cell(all, metric, static_cast<std::size_t>(town)) ==
                  Approx(alone.number(metric)).epsilon(2e-6));
        }
    }
}

TEST_CASE("a large model gives the same bytes on any number of threads, alone or in a sweep") {
    const std::string scenario =
        towns(41) + "policy: {each: town, " + trigger + "}\nmetrics: {ill: final(R)}\n";
    const std::string sweep = "sweep: {policy.level: [0.5, 0.6, 0.7]}\n";
    const Study one(scenario + sweep, {"--threads=1"});
    CHECK(one.column("ill").numbers ==
          Study(scenario + sweep, {"--threads=2"}).column("ill").numbers);
    CHECK(one.number("ill", 2) == Study(scenario).number("ill"));
}

TEST_CASE("settings by label come from a map, a default or a file, and have paths") {
    const TempDir dir;
    const std::string file =
        dir.write("levels.csv", "town,severity\nt2,0.3\nt0,0.1\nt1,0.2\n").string();
    const auto [given, path] = GENERATE(table<std::string, std::string>(
        {{"{t0: 0.1, t1: 0.2, t2: 0.3}", "policy.severity.t1"},
         {"{town: {t2: 0.3, t1: 0.2, t0: 0.1}}", "policy.severity.town.t1"},
         {"{t0: 0.1, t2: 3 * policy.severity.t0, default: 0.2}", "policy.severity.t1"},
         {"FILE", "policy.severity.t1"}}));
    CAPTURE(given);
    const Study study(towns(3) +
                      "policy: {plugin: lockdown, each: town, control: closure, start: 0, length: "
                      "10, severity: " +
                      (given == "FILE" ? "{file: '" + file + "'}" : given) +
                      "}\nmetrics: {shut: {expression: integral(closure), by: town}}\nsweep: {" +
                      path + ": [0.2, 0.9], policy.length: [10, 20]}\n");
    const std::vector<double> expected{1, 2, 3, 2, 4, 6, 1, 9, 3, 2, 18, 6};
    const Table table = study.table("by_town");
    for (std::size_t row = 0; row < expected.size(); ++row) {
        CHECK(cell(table, "shut", row) == Approx(expected[row]));
    }
}

TEST_CASE("a star finds the best level for each label") {
    const Study study(
        towns(2) +
        R"yaml(policy: {plugin: lockdown, each: town, control: closure, start: 0, length: 1, severity: {default: 0}}
objective: {plugin: formula, minimize: "sum((integral(closure) - r0 / 10)^2)"}
optimize: {vary: {policy.severity.*: {min: 0, max: 1}}}
)yaml");
    CHECK(study.number("policy.severity.t0") == Approx(0.16).epsilon(1e-4));
    CHECK(study.number("policy.severity.t1") == Approx(0.165).epsilon(1e-4));
}

TEST_CASE("a control's name says which groups a policy drives") {
    const auto shut = [](const std::string& control) {
        return Study(towns(3) +
                     "policy: {plugin: lockdown, start: 0, length: 10, severity: 0.5, control: " +
                     control +
                     "}\nmetrics: {shut: {expression: round(integral(closure)), by: town}}\n")
            .table("by_town")
            .columns.back()
            .numbers;
    };
    CHECK(shut("closure") == std::vector<double>{5, 5, 5});
    CHECK(shut("closure.t1") == std::vector<double>{0, 5, 0});
}

TEST_CASE("a policy on a clock acts on the first of its days on which its signal is past") {
    // I = exp(t / 10) passes 10 on day 23.03.
    const std::string growth = R"yaml(cordon: 1
model: {plugin: compartments, initial: {I: 1, X: 0}, flows: {-> I: I / 10, -> X: mitigation}}
policy: {plugin: trigger, start_above: 10, stop_below: 0, level: 1}
horizon: 50
metrics: {start: 50 - final(X)}
)yaml";
    CHECK(Study(growth).number("start") == Approx(10 * std::log(10.0)));
    CHECK(Study(growth, {"policy.every=7"}).number("start") == Approx(28));
    CHECK(Study(growth, {"policy.every=0.1"}).number("start") == Approx(23.1));
    CHECK(Study(growth, {"policy.every=7", "policy.delay=1"}).number("start") == Approx(35));
    CHECK(Study(growth, {"policy.every=7", "model.daily=true"}).number("start") == Approx(28));
    const Study swept(growth + "sweep: {policy.every: [5, 12]}\n");
    CHECK(swept.number("start", 0) == Approx(25));
    CHECK(swept.number("start", 1) == Approx(24));
}

TEST_CASE("a policy on a clock sees an event of the same moment") {
    const Study study(R"yaml(cordon: 1
model:
  plugin: compartments
  initial: {I: 0, X: 0}
  flows: {-> X: mitigation}
  events: {seeding: {day: 14, set: {I: 100}}}
policy: {plugin: trigger, every: 7, start_above: 10, stop_below: 0, level: 1}
horizon: 50
metrics: {start: 50 - final(X)}
)yaml");
    CHECK(study.number("start") == Approx(14));
}

TEST_CASE("a policy by label that cannot be meant is refused") {
    const auto [policy, message] = GENERATE(table<std::string, std::string>(
        {{"each: twon, control: closure, severity: 0.5", R"(Did you mean "town")"},
         {"each: town, control: closure.t0, severity: 0.5", "is one control for them all"},
         {"control: closure.t7, severity: 0.5", R"("t7" is no label of town)"},
         {"each: town, control: closure, severity: {t0: 0.5}", R"(has no value for town "t1")"},
         {"each: town, control: closure, severity: {t9: 0.5, default: 0}",
          R"("t9" is no label of town)"},
         {"each: town, control: closure, severity: {t0: 7, default: 0}", "not 7"},
         {"every: 0, control: closure, severity: 0.5", R"("every" must be)"}}));
    const Study study(towns(2) + "policy: {plugin: lockdown, start: 1, length: 1, " + policy +
                      "}\n");
    CHECK(study.exit().status != 0);
    CHECK_THAT(study.exit().err, contains(message));
}

} // namespace cordon::test
