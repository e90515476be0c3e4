#include "support/catch.hpp"
#include "support/program.hpp"

#include <set>

using namespace cordon;
using test::contains;
using Names = std::set<std::string>;

namespace {

/// With no deaths, so that the final size is the root of ln(s) = 2.5 (s - 1), which is 0.10736.
constexpr const char* lockdown = R"(cordon: 1
model: {plugin: sird_icu, r0: 2.5, i0: 1e-6, fatality: 0}
policy: {plugin: lockdown, start: 0, severity: 1, length: 900}
horizon: 900
metrics:
  infected: {expression: 1 - final(S), unit: share of population}
  closed: {expression: days(mitigation > 0), title: Time closed, unit: days}
)";

Names figures_of(const test::Study& study) {
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    Names names;
    for (const auto& file : std::filesystem::directory_iterator(study.folder() / "figures")) {
        names.insert(file.path().stem().string());
    }
    return names;
}

std::string page_of(const test::Study& study) {
    INFO(study.exit().err);
    REQUIRE(std::filesystem::exists(study.folder() / "report.html"));
    return test::read_file(study.folder() / "report.html");
}

} // namespace

TEST_CASE("the report opens with the gain and the price of the measures") {
    const test::Study study(lockdown, {"--report"});
    CHECK_THAT(page_of(study), contains("Compared with no policy, the measures lower infected "
                                        "from 89.3% to 0.0001% of population, and raise time "
                                        "closed from 0 to 900 days."));
    CHECK(figures_of(study) == Names{"course", "states", "phase_plane"});
    CHECK_THAT(test::read_file(study.folder() / "figures/course.svg"), contains(">capacity<"));
}

TEST_CASE("what is zero but for rounding reads as about zero, and a small setting does not") {
    const std::string page = page_of(test::Study(
        lockdown, {"--report", "sweep={model.i0: [1e-15]}",
                   "metrics={rest: {expression: 0.1 + 0.2 - 0.3 + 0 * final(S), unit: share}}"}));
    CHECK_THAT(page, contains("rest ≈ 0%") && contains(">≈ 0<") && !contains("5.551×10⁻¹⁷") &&
                         !contains("5.5511×10⁻¹⁷") && contains(">1×10⁻¹⁵<"));
}

TEST_CASE("a range has the sign of a percentage at both ends, and counts its ties") {
    const test::Study study(lockdown, {"--report", "sweep={policy.length: [10, 20, 30, 40]}",
                                       "metrics={shut: {expression: 'min(policy.length, 20)', "
                                       "unit: '% of days'}}"});
    CHECK_THAT(page_of(study),
               contains("from 10% (length = 10) to 20% of days (length = 40 and 2 others)"));
}

TEST_CASE("--no-report writes neither report nor figures") {
    const test::Study study(lockdown);
    CHECK(study.exit().status == 0);
    CHECK(!std::filesystem::exists(study.folder() / "report.html"));
    CHECK(!std::filesystem::exists(study.folder() / "figures"));
}

TEST_CASE("one swept number gives curves, two a heat map, and cases bars") {
    const std::string severity = "policy.severity: {from: 0, to: 0.5, count: 20}";
    const auto figures = [](const std::string& change) {
        return figures_of(test::Study(lockdown, {"--report", change}));
    };
    CHECK(figures("sweep={" + severity + '}').contains("sweep"));
    CHECK(
        figures("sweep={" + severity + ", model.r0: {from: 2, to: 3, count: 20}}").contains("map"));
    CHECK(figures("cases=[{name: a, policy.severity: 0.1}, {name: b}]").contains("cases"));
}

TEST_CASE("a best row is named only among policies for one epidemic") {
    const auto page = [](const std::string& sweep) {
        return page_of(test::Study(lockdown, {"--report", "policy.severity=0.2", "sweep=" + sweep,
                                              "objective={plugin: formula, minimize: infected}"}));
    };
    CHECK_THAT(page("{policy.severity: [0.1, 0.5, 0.3]}"),
               contains("the lowest objective is at severity = 0.5."));
    CHECK_THAT(page("{model.r0: [2, 3, 4]}"), !contains("lowest objective"));
}

TEST_CASE("cases are compared by their objective, and quantiles get no panels of their own") {
    const test::Study study(
        lockdown, {"--report", "policy.severity=0.2", "sweep={model.r0: [2, 3]}",
                   "objective={plugin: formula, minimize: max(I)}",
                   "uncertainty={samples: 8, draw: {model.gamma: {uniform: [0.1, 0.2]}}}"});
    const std::string figure = test::read_file(study.folder() / "figures/cases.svg");
    const std::size_t caption_end = figure.find("</desc>");
    CHECK_THAT(figure.substr(0, caption_end), contains("from the 5% to the 95% quantile"));
    CHECK_THAT(figure.substr(caption_end), contains("Objective") && !contains("quantile"));
}

TEST_CASE("columns whose names make one file name each keep their figure") {
    const test::Study study(lockdown,
                            {"--report", "analyses.mine={plugin: derive, from: trajectory, "
                                         "columns: {a/b: 2 * day, a b: day^2, ../c: day^3}}"});
    CHECK(figures_of(study) ==
          Names{"course", "states", "phase_plane", "mine_a_b", "mine_a_b_2", "mine____c"});
}

TEST_CASE("the course says which of two measures is in force") {
    const test::Study study("scenarios/ages.yaml", {"--report"});
    CHECK_THAT(test::read_file(study.folder() / "figures/course.svg"),
               contains(">School closure<") && contains(">Vaccination rate<"));
}

TEST_CASE("a fit comes first, and its estimates have their intervals") {
    const std::string page = page_of(test::Study("scenarios/boarding_school.yaml", {"--report"}));
    CHECK(page.find("<figure id=\"figure-fit") == page.find("<figure "));
    CHECK_THAT(page, contains("95% interval: 1."));
}

TEST_CASE("a heat map over dates is marked at the dates that were swept") {
    const test::Study study(lockdown,
                            {"--report", "start_date=2021-01-01",
                             "sweep={policy.start: {from: 2021-01-20, to: 2021-03-10, step: 7}, "
                             "policy.severity: {from: 0, to: 0.8, count: 9}}"});
    CHECK_THAT(test::read_file(study.folder() / "figures/map.svg"), contains(">20 Jan"));
}

TEST_CASE("a best day is also given as a date") {
    const test::Study study(lockdown,
                            {"--report", "start_date=2021-01-01",
                             "objective={plugin: formula, minimize: abs(policy.start - 31.5)}",
                             "optimize={vary: {policy.start: {min: 0, max: 60}}}"});
    CHECK_THAT(page_of(study), contains("start = day 31.5 (2021-02-01)"));
}

TEST_CASE("a reference level is not drawn across runs for which it differs") {
    const auto phase_plane = [](const std::string& drawn) {
        const test::Study study(lockdown,
                                {"--report", "uncertainty={samples: 8, draw: {" + drawn + "}}"});
        return test::read_file(study.folder() / "figures/phase_plane.svg");
    };
    CHECK_THAT(phase_plane("model.gamma: {uniform: [0.1, 0.2]}"), contains(">1 / r0<"));
    CHECK_THAT(phase_plane("model.r0: {uniform: [2, 3]}"), !contains(">1 / r0<"));
}

TEST_CASE("a plot of a column that will not exist is refused before the run") {
    for (const char* plot : {"plots.a={x: closed, y: infcted}", "plots.a={from: trajectory, y: Q}",
                             "plots.a={from: trajectories, y: I}"}) {
        const test::Study study(lockdown, {"--report", plot});
        CHECK(study.exit().status == 2);
        CHECK(!std::filesystem::exists(study.folder() / "results.csv"));
    }
}

TEST_CASE("a plot that fails after the run costs a warning, and no results") {
    const test::Study study("scenarios/estimate_r.yaml", {"--report", "plots.mine={y: Rate_of_R}"});
    CHECK(figures_of(study).contains("results_R"));
    CHECK_THAT(study.exit().err, contains(R"(The plot "mine" is left out)"));
    CHECK_THAT(page_of(study), contains("is left out"));
}
