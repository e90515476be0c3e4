// Weeks, months and years as the unit of time.
#include "rig.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {
namespace {

constexpr const char* monthly = R"(
time_unit: month
start_date: 2020-01-01
model: {plugin: compartments, parameters: {k: 0.1}, initial: {X: 1e6, Y: 0}, flows: {X -> Y: k * (1 - mitigation) * X}}
policy: {plugin: lockdown, start: 2020-03-01, severity: 1, length: 2}
horizon: 2021-01-01
metrics: {begun: first_day(mitigation > 0), lasted: days(mitigation > 0), end: horizon, february: 'at(t, 2020-02-15)'}
)";

TEST_CASE("Dates fall on the calendar's own months, weeks and years") {
    const Study study(monthly, {"--report"});
    CHECK(study.exit().err.empty());
    CHECK(study.number("begun") == near(2, 1e-9));
    CHECK(study.number("end") == 12);
    CHECK(study.number("february") == near(1 + 14.0 / 29, 1e-9));
    const Table course = study.table("trajectory");
    CHECK(course.find("day") == nullptr);
    CHECK(course.find("month")->numbers.at(4) == 4);
    CHECK(format_date(course.find("date")->numbers.at(4)) == "2020-05-01");
    CHECK(Study(monthly, {"time_unit=week"}).number("begun") == near(60.0 / 7, 1e-9));
    CHECK(Study(monthly, {"time_unit=year"}).number("begun") == near(60.0 / 366, 1e-9));
    CHECK(Study(monthly, {"start_date=2019-11-30", "policy.start=2020-03-31"}).number("begun") ==
          near(4, 1e-9));
}

TEST_CASE("Dates are converted in sweeps, searches, draws and schedules") {
    const Study swept(monthly, {"sweep={policy.start: [2020-04-01, 2020-06-16]}"});
    CHECK(swept.number("begun", 0) == near(3, 1e-9));
    CHECK(swept.number("begun", 1) == near(5.5, 1e-9));
    const Study searched(monthly,
                         {"objective={plugin: formula, minimize: begun}",
                          "optimize.vary={policy.start: {min: 2020-05-01, max: 2020-07-01}}"});
    CHECK(searched.number("policy.start") == near(4, 1e-6));
    CHECK(format_date(searched.number("policy.start_date")) == "2020-05-01");
    const Study drawn(monthly,
                      {"uncertainty.draw={policy.start: {uniform: [2020-05-01, 2020-07-01]}}"});
    CHECK(drawn.number("begun") == near(5, 1e-3));
    const TempDir dir;
    for (const std::string& steps :
         {std::string("steps: [{day: 2020-04-01, level: 1}, {day: 7, level: 0}]"),
          "data: " + dir.write("dated.csv", "date,level\n2020-04-01,1\n2020-08-01,0\n").string(),
          "data: " + dir.write("counted.csv", "month,level\n3,1\n7,0\n").string()}) {
        const Study scheduled(monthly, {"policy={plugin: schedule, " + steps + "}"});
        CHECK(scheduled.number("begun") == near(3, 1e-9));
        CHECK(scheduled.number("lasted") == near(4, 1e-9));
    }
    CHECK_THAT(Study(monthly, {"policy={plugin: schedule, data: " +
                               dir.write("days.csv", "day,level\n3,1\n").string() + "}"})
                   .exit()
                   .err,
               contains(R"("date" or "month")"));
}

TEST_CASE("Labels and messages name the unit") {
    const Study study("scenarios/sick_sicker.yaml", {"--report"});
    CHECK_THAT(read_file(study.folder() / "figures/course.svg"), contains(">Year<"));
    const Study failed(monthly, {"model.daily=true", "model.parameters.k=2"});
    CHECK_THAT(failed.exit().out + failed.exit().err, contains("after month 0"));
}

TEST_CASE("A plugin's default in days is refused, and the remedy gives the same epidemic") {
    constexpr const char* sird = "model: sird_icu\nhorizon: 140\nmetrics: {dead: final(D)}\n";
    CHECK_THAT(Study(sird, {"time_unit=week"}).exit().err, contains("gamma (0.1 per day)"));
    const Study weekly(sird,
                       {"time_unit=week", "model={plugin: sird_icu, gamma: 0.7}", "horizon=20"});
    CHECK(weekly.number("dead") == near(Study(sird).number("dead"), 1e-6));
    CHECK_THAT(weekly.exit().err, contains("taken to be per week"));
    CHECK_THAT(Study(monthly, {"sweep={time_unit: [month, week]}"}).exit().err,
               contains("one time_unit"));
}

TEST_CASE("Weekly counts fit a model in weeks") {
    std::string counts = "date,new_cases\n";
    for (int week = 1; week <= 10; ++week) {
        counts += format_date(*make_date(2020, 1, 1) + 7 * week) + ',' +
                  to_text(std::round(1e6 * (std::exp(-0.2 * (week - 1)) - std::exp(-0.2 * week)))) +
                  '\n';
    }
    const TempDir dir;
    const auto fit = [&](std::vector<std::string> changes) {
        changes.insert(
            changes.begin(),
            {"time_unit=week", "policy=null", "metrics={left: final(X)}",
             "data=[{file: " + dir.write("counts.csv", counts).string() + ", weekly: ending}]",
             "calibrate={fit: {rise(Y): new_cases}, likelihood: poisson}",
             "calibrate.vary={model.parameters.k: {min: 0.01, max: 0.9}}"});
        return Study(monthly, changes);
    };
    CHECK(fit({}).number("model.parameters.k") == near(0.2, 1e-4));
    CHECK(fit({"model.daily=true"}).number("model.parameters.k") == near(-std::expm1(-0.2), 1e-4));
    CHECK_THAT(fit({"model.daily=true", "start_date=2019-12-30"}).exit().err,
               contains("between two steps"));
    CHECK_THAT(fit({"calibrate.fit={k * X: new_cases}"}).exit().err, contains("Fit rise(...)"));
    CHECK_THAT(fit({"calibrate.forecast=14"}).exit().err, contains("\"forecast\" counts days"));
    CHECK_THAT(fit({"calibrate.fit={rise(Y): {column: new_cases, delay: 1}}"}).exit().err,
               contains("\"delay\" counts days"));
}

} // namespace
} // namespace cordon::test
