// The boarding school's expected values are SciPy 1.10's: solve_ivp with least_squares or minimize.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

using namespace cordon;
using namespace cordon::test;

namespace {

const std::string beta_path = "model.parameters.beta";
const std::string gamma_path = "model.parameters.gamma";

Study school(std::vector<std::string> changes = {}) {
    changes.insert(changes.begin(), "optimize=null");
    return Study("scenarios/boarding_school.yaml", changes);
}

/// With nobody to infect, I = i0 exp(-gamma t) and D = fatality (i0 - I).
/// The data are for i0 = 0.01, gamma = 0.2 and fatality = 0.3; deaths are reported 2 days late.
Study decay(const std::string& calibrate, const std::vector<std::string>& changes = {}) {
    const auto ill = [](int day) { return 1e4 * std::exp(-0.2 * std::max(day, 0)); };
    std::string rows = "date,ill,new_deaths\n";
    for (int day = 0; day < 20; ++day) {
        rows += "2020-03-" + std::to_string(10 + day) + ',' + (day == 5 ? "" : to_text(ill(day))) +
                ',' + to_text(0.3 * (ill(day - 3) - ill(day - 2))) + '\n';
    }
    const TempDir dir;
    return Study("{cordon: 1, start_date: 2020-03-10, horizon: 5, data: [{file: " +
                     dir.write("decay.csv", rows).string() +
                     "}], model: {plugin: sird_icu, r0: 0, overload: 0}, calibrate: {vary: {"
                     "model.i0: {min: 1e-5, max: 0.04, scale: log}, model.gamma: {min: 0.01, max: "
                     "1}, model.fatality: {min: 0.01, max: 1}}, " +
                     calibrate + "}}",
                 changes);
}

const std::string late_deaths = "daily(1e6 * D): {column: new_deaths, delay: 2}";

} // namespace

TEST_CASE("least squares gives the boarding school's beta and gamma") {
    const Study study = school();
    CHECK(study.number(beta_path) == near(1.66922614, 1e-6));
    CHECK(study.number(gamma_path) == near(0.44345019, 1e-6));
    CHECK(study.number(beta_path + "_se") == near(0.02570994, 1e-4));
    CHECK(study.number(gamma_path + "_se") == near(0.01556957, 1e-4));
    // Student's t with 14 - 2 degrees of freedom has its 97.5% point at 2.178813.
    CHECK(study.table("fit_values").find("value_upper")->numbers[0] ==
          near(1.66922614 + 2.178813 * 0.02570994, 1e-5));
    CHECK(study.table("fit_series").find("rss")->numbers[0] == near(4121.94148, 1e-6));
    CHECK(study.table("fit").find("in_bed")->numbers[5] == 298);
    CHECK(study.table("fit").find("in_bed_fitted")->numbers[0] == near(3.3897, 1e-4));
}

TEST_CASE("the laws of counts give their own likeliest values") {
    const Study poisson = school({"calibrate.likelihood=poisson"});
    CHECK(poisson.number(beta_path) == near(1.68943417, 1e-5));
    CHECK(poisson.number("log_likelihood") == near(-76.289077, 1e-6));
    CHECK_THAT(poisson.exit().err, contains("scatters more than Poisson"));

    const Study wider = school({"calibrate.likelihood=negative_binomial"});
    CHECK(wider.number(beta_path) == near(1.72664128, 1e-4));
    CHECK(wider.number(gamma_path) == near(0.54104592, 1e-4));
    CHECK(wider.number("log_likelihood") == near(-60.835014, 1e-6));
    CHECK(wider.table("fit_series").find("k")->numbers[0] == near(11.974, 1e-3));
}

TEST_CASE("the closure found for the school is as good as any on a grid") {
    const Study best("scenarios/boarding_school.yaml");
    const Study grid =
        school({"calibrate=null", beta_path + "=1.66922614", gamma_path + "=0.44345019",
                "sweep={policy.start: {from: 0, to: 14, step: 0.25}, "
                "policy.length: {from: 0, to: 28, step: 0.5}}"});
    const double least = std::ranges::min(grid.column("objective").numbers);
    CHECK(best.number("objective") <= least);
    CHECK(best.number("objective") == near(least, 1e-3));
}

TEST_CASE("a level and a delayed daily count are fitted together, past the horizon and a gap") {
    const Study study = decay("fit: {1e6 * I: ill, " + late_deaths + "}");
    CHECK(study.number("model.i0") == near(0.01, 1e-6));
    CHECK(study.number("model.gamma") == near(0.2, 1e-6));
    CHECK(study.number("model.fatality") == near(0.3, 1e-6));
    CHECK(study.table("fit_series").find("observations")->numbers == std::vector<double>{19, 17});
    CHECK_THAT(study.exit().err, !contains("cannot tell"));
}

TEST_CASE("the user is told what the data leave open") {
    const Study deaths = decay("fit: {" + late_deaths + "}");
    CHECK_THAT(deaths.exit().err, contains("cannot tell apart model.i0, model.fatality:"));
    CHECK(deaths.column("model.i0_se").is_empty(0));
    CHECK(deaths.number("model.gamma") == near(0.2, 1e-5));

    CHECK_THAT(school({"calibrate.vary.policy.start={min: 0, max: 9}"}).exit().err,
               contains("do not pin down policy.start"));
    const Study bounded = school({"calibrate.vary." + beta_path + "={min: 1, max: 1.5}"});
    CHECK(bounded.number(beta_path) == 1.5);
    CHECK_THAT(bounded.exit().err, contains("beta at its max"));
    CHECK_THAT(school({"calibrate.fit={I / 763: in_bed}"}).exit().err, contains("units"));
}

TEST_CASE("a value that equal bounds hold is not counted as fitted") {
    const Study study = school({"calibrate.vary.policy.start={min: 4, max: 4}"});
    CHECK(study.number(beta_path + "_se") == near(0.02570994, 1e-4));
    CHECK(study.number("aic") == near(2 * (3 - study.number("log_likelihood")), 1e-12));
    CHECK_THAT(study.exit().err, !contains("pin down"));
}

TEST_CASE("a fit's uncertainty passes into the results") {
    const Study study = school({"uncertainty={samples: 1000, draw: fitted}",
                                "metrics.b=" + beta_path, "metrics.g=" + gamma_path});
    // The normal law's 5% and 95% points lie 1.645 standard errors from its mean.
    CHECK(study.number("b_q95") - study.number("b_q05") == near(2 * 1.645 * 0.02571, 0.1));
    CHECK(study.number("g_q95") == near(0.44345 + 1.645 * 0.01557, 0, 5e-4));
}

TEST_CASE("a fit does not depend on the number of threads", "[threads]") {
    CHECK(read_file(school({"--threads=1"}).folder() / "results.csv") ==
          read_file(school({"--threads=3"}).folder() / "results.csv"));
}

TEST_CASE("a fit that cannot be made is refused, with the remedy") {
    const auto [change, message] = GENERATE(table<std::string, std::string>({
        {"calibrate.fit={I: in_bad}", "Did you mean \"in_bed\""},
        {"calibrate.fit={J: in_bed}", "\"J\""},
        {"calibrate.fit={2 * daily(R): in_bed}", "enclose the whole signal"},
        {"calibrate.fit=in_bed", "must map signals"},
        {"calibrate.fit={I: in_bed, R: in_bed}", "fitted twice"},
        {"calibrate.fit={I: {column: in_bed, delay: 20}}", "no value from day 20"},
        {"calibrate.likelihood=gaussian", "normal"},
        {"calibrate.targets={max(I): 0.3}", "targets"},
        {"period={to: 2}", "too few"},
        {"data=null", "no data to fit"},
    }));
    const Study study = school({change});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(message));
}

TEST_CASE("daily counts are not fitted to a running total") {
    const Study study = decay("fit: {daily(1e6 * D): Deaths}");
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains("Fit new_deaths"));
}

TEST_CASE("a fitted column is matched as headers are") {
    CHECK(school({"calibrate.fit={I: In bed}"}).number(beta_path) == near(1.66922614, 1e-6));
}

TEST_CASE("dated data need the date of day 0") {
    CHECK_THAT(decay("fit: {I: ill}", {"start_date=null"}).exit().err,
               contains("start_date: 2020-03-10"));
}

TEST_CASE("the same measures save lives a week earlier, and cost them a week later", "[data]") {
    const Study study("scenarios/week_earlier.yaml");
    REQUIRE(study.exit().status == 0);
    CHECK(study.number("model.r0", 0) == study.number("model.r0", 2));
    // Johns Hopkins counts 40,394 deaths by 30 June 2020.
    CHECK(study.number("dead", 1) == near(40394, 0.1));
    CHECK(study.number("dead_q95", 0) < study.number("dead_q05", 1));
    CHECK(study.number("dead_q95", 1) < study.number("dead_q05", 2));
    // While few are immune, a week's lead takes off a week of early growth, under an index of 11.
    const double growth = std::exp(7 * 0.1 * (study.number("model.r0") * (1 - 0.11) - 1));
    CHECK(study.number("peak", 1) / study.number("peak", 0) == near(growth, 0.1));
}
