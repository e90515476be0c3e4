// Fits that would mislead, what is said of each, and where its remedy leads.
#include "rig.hpp"

#include <algorithm>

namespace cordon::test {
namespace {

/// Ten events a day, with no measure in force. A fit under a cut of a half finds twenty.
Study steady_fit(const std::vector<std::string>& changes, const std::string& file = "",
                 const std::string& settings = "") {
    return fit_to(
        file.empty() ? by_day("day,n", 1, 8, [](int) { return "10"; }) : file,
        "model: {plugin: compartments, parameters: {a: 1}, initial: {C: 0}, flows: {-> C: a * (1 - "
        "mitigation)}}, metrics: {all: final(C)}, policy: {plugin: lockdown, start: 0, length: 20, "
        "severity: 0.5}, calibrate: {fit: {rise(C): n}, likelihood: poisson, vary: "
        "{model.parameters.a: {min: 0.1, max: 500}}}",
        changes, settings);
}

const std::string taken_as_real = "takes it to have happened";

} // namespace

TEST_CASE("A measure that is only tried is not fitted as history in silence") {
    std::vector<std::string> changes = GENERATE(values<std::vector<std::string>>(
        {{"objective={plugin: formula, minimize: all}",
          "optimize.vary={policy.severity: {min: 0, max: 0.9}}"},
         {"sweep={policy.severity: [0.5, 0.2]}"},
         {"parameters={cut: 0.5}", "policy.severity=cut", "sweep={parameters.cut: [0.5, 0.2]}"},
         {"cases=[{name: early, policy.start: 0}, {name: late, policy.start: 4}]"},
         {"cases=[{name: some}, {name: other, policy: {plugin: lockdown, start: 1, length: 3, "
          "severity: 0.1}}]"}}));
    CAPTURE(changes);
    const Study misled = steady_fit(changes);
    CHECK(misled.number("model.parameters.a") == near(20, 1e-4));
    CHECK_THAT(misled.exit().err, contains(taken_as_real) && contains("with: {policy: null}"));
    changes.emplace_back("calibrate.with={policy: null}");
    const Study mended = steady_fit(changes);
    CHECK(mended.number("model.parameters.a") == near(10, 1e-4));
    CHECK_THAT(mended.exit().err, !contains(taken_as_real));
}

TEST_CASE("A measure that is tried after the data end brings no warning, and its fit shows once") {
    const Study later = steady_fit({"policy.start=8", "sweep={policy.severity: [0.5, 0.2]}"});
    CHECK(later.column("all").numbers[1] == near(80 + 2 * 8, 1e-4));
    CHECK_THAT(later.exit().err, !contains("happened"));
    const std::string& out = later.exit().out;
    CHECK_THAT(out, contains("In every row"));
    CHECK(out.rfind("model.parameters.a") < out.rfind("policy.severity"));
    CHECK_THAT(steady_fit({"sweep={policy.length: [9, 20]}"}).exit().err, !contains("happened"));
    CHECK_THAT(steady_fit({"policy.start=8", "objective={plugin: formula, minimize: all}",
                           "optimize.vary={policy.start: {min: 0, max: 9}}"})
                   .exit()
                   .err,
               !contains("happened"));
}

TEST_CASE("Normal draws that leave a curved ridge are told, and a posterior's keep to it") {
    // The data give only a * b. Their 800 events make it 100, with an error of 100 / sqrt(800).
    std::vector<std::string> changes{
        "policy=null", "model.parameters.b=1", "model.flows={-> C: a * b}",
        "calibrate.vary={model.parameters.a: &range {min: 2, max: 50}, model.parameters.b: *range}",
        "uncertainty={draw: fitted, samples: 500}"};
    const std::string file = by_day("day,n", 1, 8, [](int) { return "100"; });
    CHECK_THAT(steady_fit(changes, file).exit().err, contains("The data rule out"));
    changes.emplace_back("calibrate.method=bayes");
    const Study sampled = steady_fit(changes, file);
    CHECK_THAT(sampled.exit().err, !contains("The data rule out"));
    CHECK(sampled.number("all_q95") == near(1000 + 1.645 * 1000 / std::sqrt(800), 0.015));
    CHECK_THAT(steady_fit({changes[4]}, file).exit().err, !contains("The data rule out"));
}

TEST_CASE("Running totals on scattered days are offered cumulative, which fits their rate") {
    const std::string file =
        by_day("day,n", 3, 42, [](int day) { return std::to_string(10 * day); }, 3);
    CHECK_THAT(
        steady_fit({"policy=null"}, file).exit().err,
        contains(R"(If it is one, write "cumulative: [n]" beside its file, and fit "new_n")"));
    CHECK(steady_fit({"policy=null", "calibrate.fit={rise(C): new_n}"}, file, ", cumulative: [n]")
              .number("model.parameters.a") == near(10, 1e-4));
}

TEST_CASE("To lose much of the data to a delay is a warning") {
    const auto said = [](const std::string& delay) {
        return steady_fit({"calibrate.fit={rise(C): {column: n, delay: " + delay + "}}"})
            .exit()
            .err;
    };
    CHECK_THAT(said("5"), contains("warning: The fit leaves out 5") && contains("Only 3 are left"));
    CHECK_THAT(said("1"), contains("note: The fit leaves out 1"));
}

TEST_CASE("Weeks with no year are read as the message says, however many they are") {
    const std::string file =
        by_day("week,n", 1, 120, [](int week) { return std::to_string(6 * week - 3); });
    const std::string remedy = "columns: {date: [2004, week]}, weeks: iso";
    CHECK_THAT(steady_fit({}, file).exit().err, contains(remedy));
    // The integral of 6 t over week n is 6 n - 3.
    const Study study = steady_fit(
        {"policy=null", "model.flows={-> C: a * t}", "time_unit=week", "start_date=2003-12-28"},
        file, ", cumulative: [], " + remedy);
    CHECK(study.number("model.parameters.a") == near(6, 1e-5));
    CHECK(cells(study, "fit", "n").size() == 120);
}

TEST_CASE("A horizon before the filtered states is refused before the fit") {
    std::vector<std::string> changes{"policy=null", "solver.method=binomial",
                                     "calibrate.vary.model.parameters.a={min: 10, max: 10}",
                                     "uncertainty={start: filtered, samples: 8}", "horizon=8"};
    check_refusal(steady_fit(changes), "the horizon must be later");
    changes.emplace_back("sweep={horizon: [9, 10]}");
    CHECK(steady_fit(changes).exit().status == 0);
}

} // namespace cordon::test
