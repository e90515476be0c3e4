#include "search/hypervolume.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {
namespace {

/// The objective is a formula of the varied values, so its optimum has a closed form.
constexpr const char* bowl = R"(
cordon: 1
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 1, severity: 0.9, length: 1}
horizon: 2
objective: {plugin: formula, minimize: (policy.severity - 0.4)^2 + (policy.length / 100 - 0.3)^2}
optimize:
  vary: {policy.severity: {min: 0, max: 1}, policy.length: {min: 0, max: 100}}
  evaluations: 3000
)";

std::vector<search::Point> front_in(const Table& table, const char* first, const char* second) {
    std::vector<search::Point> points;
    points.reserve(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
        points.push_back({table.find(first)->numbers[row], table.find(second)->numbers[row]});
    }
    return points;
}

TEST_CASE("Default settings come within 0.3% of a far longer search on ladders") {
    const std::string name = GENERATE("two_levels", "three_levels");
    const Study study("tests/optimize/" + name + ".yaml");
    const Table longer = expected_table("ladders/" + name + ".csv");
    REQUIRE(study.table().rows() == longer.rows());
    for (std::size_t row = 0; row < longer.rows(); ++row) {
        INFO(name << ", " << longer.find("case")->texts[row]);
        CHECK(study.number("objective", row) ==
              near(longer.find("objective")->numbers[row], 0.003));
        CHECK(study.number("policy.levels.0", row) > study.number("policy.levels.1", row));
    }
    CHECK(study.number("fragile", 0) == 0);
    CHECK(study.number("fragile", 1) == 1);
    CHECK_THAT(study.exit().err, contains("fragile"));
}

TEST_CASE("Herd immunity's optimum is the recomputed one, and is not fragile") {
    const Study study("scenarios/lockdown.yaml");
    CHECK(study.number("policy.severity") == near(0.4233, 1e-3));
    CHECK(study.number("policy.length") == near(210, 5e-3));
    CHECK(study.number("objective") < 1e-16);
    CHECK(study.number("fragile") == 0);
}

TEST_CASE("A constraint on the peak holds at the closed form, with room for rounding") {
    // Under a lasting cut, I peaks at 1 - (1 + ln(R S0)) / R, where R is what remains of R0.
    const double peak = 1 - (1 + std::log(1.5 * (1 - 9.39e-5))) / 1.5;
    const Study study(bowl,
                      {"horizon=400", "policy={plugin: lockdown, start: 0, length: 400}",
                       "objective.minimize=policy.severity",
                       "optimize.vary={policy.severity: {min: 0, max: 1}}",
                       "metrics={limit: 1 - (1 + log(1.5 * (1 - 9.39e-5))) / 1.5, peak: max(I)}",
                       "optimize.subject_to=max(I) <= limit"});
    CHECK(study.number("policy.severity") == near(0.4, 1e-4));
    CHECK(study.number("policy.severity") > 0.4 + 5e-7);
    CHECK(study.number("peak") < peak);
    CHECK(study.number("feasible") == 1);
    CHECK(study.number("fragile") == 0);
}

TEST_CASE("Constraints may be chained, joined, negated, and may name the objective") {
    const auto [constraint, severity] = GENERATE(table<std::string, double>({
        {"0.5 <= policy.severity <= 0.6", 0.5},
        {"policy.severity < 0.1 or policy.severity > 0.6", 0.6},
        {"not (policy.severity > 0.3)", 0.3},
        {"max(policy.severity - 0.2, 0) == 0", 0.2},
        {"objective >= 0.25 and policy.severity >= 0.9", 0.9},
    }));
    const Study study(bowl, {"optimize.subject_to=['" + constraint + "']"});
    CHECK(study.number("policy.severity") == near(severity, 1e-3));
}

TEST_CASE("Where nothing is feasible the row fails, and shows the nearest miss") {
    const Study study(bowl, {"optimize.subject_to=[policy.length <= 50, policy.severity >= 2]"});
    CHECK(study.exit().status == 1);
    CHECK(study.number("feasible") == 0);
    CHECK(study.number("policy.severity") == 1);
    CHECK_THAT(study.column("error").texts[0],
               contains("\"policy.severity >= 2\" with policy.severity = 1"));
    CHECK_THAT(study.column("error").texts[0], !contains("policy.length"));
}

TEST_CASE("Candidates with no objective are passed over, and fail the row if all are") {
    const Study some(bowl, {"objective.minimize=sqrt(policy.severity - 0.5)"});
    CHECK(some.exit().status == 0);
    CHECK(some.number("policy.severity") == near(0.5, 1e-4));
    CHECK_THAT(some.exit().err, contains("Some candidates failed"));

    const Study all(bowl, {"objective.minimize=sqrt(policy.severity - 2)"});
    CHECK(all.exit().status == 1);
    CHECK_THAT(all.column("error").texts[0], contains("every candidate failed"));
}

TEST_CASE("A value on its bound and one that does not matter are named") {
    const Study study(bowl, {"objective.minimize=1 - policy.severity",
                             "optimize.vary={policy.severity: {min: 0, max: 0.8}, policy.length: "
                             "{min: 1, max: 100, scale: log}}"});
    CHECK(study.number("policy.severity") == 0.8);
    CHECK(study.number("worst_nearby") == near(0.2 + 0.005 * 0.8, 1e-12));
    CHECK(study.number("on_bound") == 1);
    CHECK(study.number("pinned_down") == 0);
    CHECK(study.table("optimum").find("pinned_down")->numbers == std::vector{1.0, 0.0});
    CHECK_THAT(study.exit().err, contains("policy.severity on its upper bound, 0.8"));
    CHECK_THAT(study.exit().err, contains("does not pin down policy.length"));
    CHECK_THAT(study.exit().err, contains("from 1 to 100 does as well"));
}

TEST_CASE(
    "Nelder-Mead stays in the basin of the scenario's values, where the global search leaves it") {
    const std::string wells =
        "objective.minimize=min((policy.severity - 0.8)^2 + 0.1, (policy.severity - 0.1)^2)";
    CHECK(Study(bowl, {wells, "optimize.method=nelder_mead"}).number("policy.severity") ==
          near(0.8, 1e-6));
    CHECK(Study(bowl, {wells}).number("policy.severity") == near(0.1, 1e-6));
}

TEST_CASE("Bounds may be dates, and equal bounds hold a value") {
    const Study study(bowl, {"start_date=2020-03-01", "objective.minimize=policy.start",
                             "optimize.vary={policy.start: {min: 2020-03-11, max: 2020-04-01}, "
                             "policy.length: {min: 7, max: 7}}"});
    CHECK(study.number("policy.start") == 10);
    CHECK(format_date(study.number("policy.start_date")) == "2020-03-11");
    CHECK_THAT(study.exit().err, contains("lower bound, day 10 (2020-03-11)"));
    CHECK(study.number("policy.length") == 7);
    CHECK(study.number("pinned_down") == 1);
}

TEST_CASE("A search that runs out of evaluations says so") {
    const std::string method = GENERATE("optimize.method=global", "optimize.method=nelder_mead");
    const Study cut_short(bowl, {method, "optimize.evaluations=20"});
    CHECK(cut_short.number("converged") == 0);
    CHECK_THAT(cut_short.exit().err, contains("Raise optimize.evaluations"));
    CHECK(Study(bowl, {method}).number("converged") == 1);
}

TEST_CASE("Searches give the same bytes on any number of threads", "[threads]") {
    const std::string change =
        GENERATE("sweep={model.r0: [2, 3]}",
                 "uncertainty={samples: 8, draw: {model.r0: {uniform: [2, 3]}}}");
    const auto results = [&](const char* threads) {
        return read_file(
            Study("scenarios/front.yaml", {change, "optimize.evaluations=500", threads}).folder() /
            "results.csv");
    };
    const std::string alone = results("--threads=1");
    CHECK(std::ranges::count(alone, '\n') > 10);
    CHECK(alone == results("--threads=4"));
}

TEST_CASE("The lockdown front has 99% of the hypervolume of a dense grid's") {
    const Study searched("scenarios/front.yaml");
    const Study gridded("scenarios/front.yaml",
                        {"optimize=null", "output={results: false}",
                         "analyses={front: {plugin: pareto, minimize: [loss, deaths]}}",
                         "sweep={policy.start: {from: 0, to: 100, count: 41}, policy.severity: "
                         "{from: 0, to: 1, count: 41}, "
                         "policy.length: {from: 0, to: 200, count: 41}}"});
    const auto grid = front_in(gridded.table("front"), "loss", "deaths");
    // The front's own worst corner is the strictest reference.
    search::Point corner(2);
    for (const search::Point& point : grid) {
        std::ranges::transform(corner, point, corner.begin(), std::ranges::max);
    }
    CHECK(search::hypervolume(front_in(searched.table(), "loss", "deaths"), corner) >=
          0.99 * search::hypervolume(grid, corner));
}

TEST_CASE("A front keeps to its constraints and its size") {
    const Study study(bowl, {"objective=null", "optimize.points=20",
                             "objectives={a: {plugin: formula, minimize: policy.severity}, b: "
                             "{plugin: formula, minimize: policy.length}}",
                             "optimize.subject_to=['b <= 50', '100 * a + b >= 100']"});
    const auto front = front_in(study.table(), "a", "b");
    CHECK(front.size() == 20);
    for (const search::Point& point : front) {
        CHECK(point[1] <= 50);
        CHECK(100 * point[0] + point[1] == near(100.1, 0, 0.1));
    }
}

TEST_CASE("A faulty optimize block is refused with its cause") {
    const auto [change, cause] = GENERATE(table<std::string, std::string>({
        {"objective=null", "no objective"},
        {"optimize.vary={}", "must map paths"},
        {"optimize.vary={policy.severity: [0, 1]}", "needs the bounds"},
        {"optimize.vary={policy.severty: {min: 0, max: 1}}", "severity"},
        {"optimize.vary={policy.severity: {min: 1, max: 0}}", "below min"},
        {"optimize.vary={policy.severity: {min: 0, max: 1.5}}", "from 0 to 1"},
        {"optimize.vary={policy.severity: {min: 0, max: 1, scale: log}}", "cannot reach 0"},
        {"optimize.subject_to=peak", "must compare"},
        {"optimize.subject_to=peak == 0.2", "Give it room"},
        {"optimize.subject_to=paek <= 0.2", "peak"},
        {"optimize.subject_to=peak_q95 <= 0.2", "peak_q95"},
        {"optimize.points=10", "only one objective"},
        {"optimize.evaluations=1e12", "evaluations"},
        {"metrics={fragile: max(I)}", "another name"},
    }));
    const Study study(bowl, {change});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
}

} // namespace
} // namespace cordon::test
