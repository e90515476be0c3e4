// What the figures of a run over time draw, read from the values that the page shows on hover.
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <algorithm>
#include <cmath>

using namespace cordon;
using test::contains;

namespace {

/// I grows like e^t until the lockdown and then falls like e^-t, so it peaks at e^start.
constexpr const char* tent = R"(cordon: 1
model:
  plugin: compartments
  initial: {I: 1}
  flows: {-> I: 2 * (1 - mitigation) * I, I ->: I}
policy: {plugin: lockdown, start: 2.6, severity: 1, length: 99}
horizon: 9
metrics: {peak: max(I)}
)";

constexpr const char* school = R"(cordon: 1
model:
  plugin: compartments
  parameters: {beta: 2, gamma: 0.5}
  initial: {S: 999, I: 1, R: 0}
  flows:
    S -> I: beta * (1 - mitigation) * S * I / 1000
    I -> R: gamma * I
horizon: 400
metrics: {peak: max(I)}
)";

std::string figure_in(const std::filesystem::path& folder, const std::string& name) {
    const std::string page = test::read_file(folder / "report.html");
    const std::size_t start = page.find("<figure id=\"figure-" + name + '"');
    REQUIRE(start != std::string::npos);
    return page.substr(start, page.find("</figure>", start) - start);
}

std::string figure_in(const test::Study& study, const std::string& name = "course") {
    INFO(study.exit().err);
    REQUIRE(study.exit().status == 0);
    return figure_in(study.folder(), name);
}

/// The highest point of a figure's `index`th line.
double top_of(const std::string& figure, std::size_t index = 0) {
    const std::string key = R"("y":[)";
    std::size_t at = 0;
    for (std::size_t line = 0; line <= index; ++line) {
        at = figure.find(key, at);
        REQUIRE(at != std::string::npos);
        at += key.size();
    }
    double top = -infinity;
    for (const std::string_view number :
         split(std::string_view(figure).substr(at, figure.find(']', at) - at), ',')) {
        top = std::fmax(top, parse_decimal(number).value_or(missing));
    }
    return top;
}

/// The page has five digits.
auto drawn_at(double value) { return Catch::Matchers::WithinRel(value, 1e-4); }

} // namespace

TEST_CASE("a course passes through a peak at a switch, and trajectory.csv keeps its rows") {
    for (const char* method : {"dop853", "dopri5"}) {
        const test::Study study(tent, {"--report", std::string("solver.method=") + method});
        CHECK_THAT(top_of(figure_in(study), 1), drawn_at(std::exp(2.6)));
        CHECK(study.table("trajectory").columns.front().numbers ==
              std::vector<double>{0, 1, 2, 3, 4, 5, 6, 7, 8, 9});
        CHECK_THAT(test::read_file(study.folder() / "manifest.json"), !contains("detail"));
    }
}

TEST_CASE("a small result is not taken for rounding beside a huge one with no policy") {
    const test::Study study(tent, {"--report", "horizon=40"});
    CHECK_THAT(test::read_file(study.folder() / "report.html"), contains("×10¹⁷ to 13.5."));
}

TEST_CASE("a course passes through a smooth peak, and through one that an event cuts off") {
    // The peak of an SIR epidemic is S + I - (1 + ln(R0 S / N)) N / R0.
    const test::Study smooth(school, {"--report"});
    const double peak = 1000 - 250 * (1 + std::log(4 * 0.999));
    CHECK_THAT(top_of(figure_in(smooth)), drawn_at(peak));
    CHECK_THAT(top_of(figure_in(smooth, "phase_plane")), drawn_at(peak));
    const test::Study culled(tent, {"--report", "policy=null", "horizon=4",
                                    "model.events={cull: {day: 3.3, set: {I: 0}}}"});
    CHECK_THAT(top_of(figure_in(culled)), drawn_at(std::exp(3.3)));
}

TEST_CASE("one stochastic path and a daily model are drawn through the peaks that they report") {
    for (const char* method : {"gillespie", "binomial"}) {
        const test::Study path(school, {"--report", std::string("solver.method=") + method,
                                        "model.initial.I=20", "uncertainty={samples: 1}"});
        CHECK(top_of(figure_in(path)) == path.number("peak"));
    }
    const test::Study daily(
        school, {"--report", "model.daily=true", "model.parameters.beta=1", "output.step=30"});
    CHECK_THAT(top_of(figure_in(daily)), drawn_at(daily.number("peak")));
}

TEST_CASE("draws, groups, plots and the best row of a large sweep are drawn through a switch") {
    const test::Study drawn(tent, {"--report", "uncertainty={samples: 16, draw: {model.initial.I: "
                                               "{uniform: [1, 3]}}}"});
    CHECK_THAT(top_of(figure_in(drawn), 1), drawn_at(drawn.number("peak")));
    CHECK_THAT(figure_in(drawn), contains("from the 5% to the 95% quantile"));

    const test::Study groups(tent, {"--report", "model.groups=[a, b]", "output.by=group",
                                    "start_date=2021-01-01", "plots.own={from: trajectory, y: I}",
                                    "plots.scaled={from: trajectory, y: I / max(I)}"});
    CHECK_THAT(top_of(figure_in(groups, "course_by_group"), 1), drawn_at(std::exp(2.6)));
    CHECK_THAT(top_of(figure_in(groups, "own")), drawn_at(2 * std::exp(2.6)));
    CHECK(top_of(figure_in(groups, "scaled")) == 1);

    for (const char* count : {"30", "300"}) {
        const test::Study swept(
            tent, {"--report", "objective={plugin: formula, minimize: peak}",
                   std::string("sweep={policy.start: {from: 2.6, to: 5, count: ") + count + "}}"});
        CHECK_THAT(top_of(figure_in(swept), 1), drawn_at(std::exp(2.6)));
    }
}

TEST_CASE("the peaks of many groups do not crowd a switch out of a large model's course") {
    std::string labels = "g0";
    std::string rates = "0";
    for (int group = 1; group < 300; ++group) {
        labels += ", g" + std::to_string(group);
        rates += ", " + std::to_string(0.001 * group);
    }
    // Each group's other peak, that of t e^(-t (0.5 + rate)), is on a day of its own.
    const test::Study study(tent, {"--report", "model.groups=[" + labels + ']',
                                   "model.parameters={rate: [" + rates + "]}",
                                   "model.outputs={other: t * exp(-t * (0.5 + rate))}",
                                   "metrics={others: {expression: max(other), by: group}}"});
    CHECK_THAT(top_of(figure_in(study), 1), drawn_at(300 * std::exp(2.6)));
}

TEST_CASE("the courses of merged shards are drawn through their switches") {
    const test::TempDir folder;
    const std::string file =
        folder.write("tent.yaml", std::string(tent) + "sweep: {policy.start: [2.6, 3.3]}").string();
    for (const std::string shard : {"1", "2"}) {
        REQUIRE(
            test::run_cordon({"run", file, "--out", shard, "--shard", shard + "/2"}, folder / "")
                .status == 0);
    }
    REQUIRE(test::run_cordon({"merge", "1", "2", "--out", "out"}, folder / "").status == 0);
    CHECK_THAT(top_of(figure_in(folder / "out", "course"), 1), drawn_at(std::exp(2.6)));
    CHECK_THAT(top_of(figure_in(folder / "out", "course"), 3), drawn_at(std::exp(3.3)));
}

TEST_CASE("a time axis leaves out a long quiet end, and both page and file say so") {
    const test::Study study(school, {"--report"});
    CHECK_THAT(figure_in(study), contains("The axis is cut: after day 25,"));
    CHECK_THAT(test::read_file(study.folder() / "figures/course.svg"),
               contains(">Day (the run goes on to day 400)<"));
    const test::Study late(school, {"--report", "model.initial.I=0", "start_date=2021-01-01",
                                    "model.events={seed: {day: 200, set: {I: 1}}}"});
    CHECK_THAT(figure_in(late), contains("cut: before 2021-07-") &&
                                    contains("and after 2021-08-") &&
                                    contains("The run is from 2021-01-01 to 2022-02-05"));
}

TEST_CASE("a time axis is not cut before a measure, or before a late wave however small") {
    for (const char* change : {"policy={plugin: lockdown, start: 5, length: 999, severity: 0.1}",
                               "policy={plugin: lockdown, start: 380, length: 1, severity: 0.1}",
                               "model.events={return: {day: 380, set: {I: 0.01}}}"}) {
        CHECK_THAT(figure_in(test::Study(school, {"--report", change})), !contains("is cut"));
    }
}
