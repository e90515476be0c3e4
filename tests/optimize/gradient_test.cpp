// `method: gradient`, and shadow prices.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

namespace cordon::test {
namespace {

constexpr const char* flatten = "scenarios/flatten_the_curve.yaml";

/// The objective is the squared distance of the control from a slope, which rises from 0 to 1.
constexpr const char* tracking = R"(
model:
  plugin: compartments
  parameters: {aim: 1}
  initial: {X: 0}
  flows: {-> X: mitigation}
horizon: 10
policy: {plugin: free_form, pieces: 20}
metrics: {miss: integral((mitigation - aim * t / 10)^2), total: final(X)}
objective: {plugin: formula, minimize: miss}
optimize:
  vary: {policy.levels.*: {min: 0, max: 1}}
)";

constexpr const char* two_values = R"(
parameters: {x: 0.9, y: 0.9}
model: sird_icu
horizon: 1
objective: {plugin: formula, minimize: (x - 0.4)^2 + (y - 0.3)^2}
optimize:
  method: gradient
  vary: {parameters.*: {min: 0, max: 1}}
  evaluations: 4000
)";

std::vector<double> levels_of(const Study& study) {
    return study.table("optimum").find("value")->numbers;
}

double price_of(const Study& study, std::size_t row = 0) {
    return study.table("shadow_prices").find("shadow_price")->numbers.at(row);
}

/// The least effort that keeps I under `limit`: none until it gets there, and then R is held at 1.
double least_effort(double limit) {
    double s = 0.9;
    for (int step = 0; step < 200; ++step) {
        s = 1 - limit + 0.5 * std::log(s / 0.99);
    }
    return (s - 0.5 - 0.5 * std::log(s / 0.5)) / (0.25 * limit);
}

// The optima in pieces are CasADi's and Ipopt's, with the bound at 64 moments of each piece.
TEST_CASE("Flattening the curve nears the closed form, at all times, with a smooth curve") {
    const Study study(flatten, {"--report", "output.step=0.01"});
    CHECK(study.number("effort") > least_effort(0.1));
    CHECK(study.number("effort") == near(2.339245, 1e-5));
    CHECK(std::ranges::max(study.table("trajectory").find("I")->numbers) <= 0.1);
    CHECK(study.number("converged") == 1);
    CHECK(study.number("fragile") == 0);
    CHECK(price_of(study) == near(65.133, 2e-3));

    const std::vector<double> levels = levels_of(study);
    const auto top = std::ranges::max_element(levels);
    CHECK(*top == near(0.3513, 1e-3));
    CHECK(std::is_sorted(levels.begin(), top));
    CHECK(std::is_sorted(top, levels.end(), std::greater()));

    CHECK_THAT(study.exit().err, !contains("warning"));
    CHECK(std::ranges::count(study.exit().out, '\n') < 40);
    CHECK_THAT(study.exit().out, contains("█") && contains("falling"));
    CHECK_THAT(read_file(study.folder() / "report.html"), contains("Easing"));
    CHECK(std::filesystem::exists(study.folder() / "figures/policy.svg"));
}

TEST_CASE("A budget of effort is best spent on one full lockdown") {
    const Study study("scenarios/lockdown_budget.yaml");
    CHECK(study.number("cases") == near(0.594940, 2e-6)); // SciPy's SLSQP.
    CHECK(study.number("effort") <= 10);
    const std::vector<double> levels = levels_of(study);
    CHECK(std::ranges::count(levels, 0.5) == 19);
    CHECK(std::ranges::count(levels, 0.0) == 79);
}

TEST_CASE("The lowest peak for an effort is the limit that takes that effort") {
    const std::string goal = GENERATE("minimize: 100 * peak", "maximize: min(-100 * I)");
    const Study study(flatten, {"objective={plugin: formula, " + goal + '}',
                                "optimize.subject_to=effort == " + to_text(least_effort(0.1))});
    CHECK(study.number("peak") == near(0.1, 3e-4));
    CHECK(study.number("effort") == near(least_effort(0.1), 1e-9));
    CHECK(study.number("converged") == 1);
}

TEST_CASE("A bound on a peak holds in any form, and with pieces of any length") {
    const auto [change, effort] = GENERATE(table<std::string, double>({
        {"optimize.subject_to=1e6 * max(I) <= 1e5", 2.339245},
        {"optimize.subject_to=not (0.1 < peak)", 2.339245},
        {"optimize.subject_to=min(0.1 - I) >= 0", 2.339245},
        {"policy={plugin: free_form, from: 7.3, to: 40.1, pieces: 41}", 2.342483},
        {"policy={plugin: free_form, from: 5, to: 45, pieces: 60, ramp: true}", 2.341671},
    }));
    const Study study(flatten, {change});
    INFO(change);
    CHECK(study.number("peak") <= 0.1);
    CHECK(study.number("effort") == near(effort, 2e-5));
}

TEST_CASE("Four hundred pieces meet the closed form", "[long]") {
    CHECK(Study(flatten, {"policy.pieces=400"}).number("effort") == near(least_effort(0.1), 2e-4));
}

TEST_CASE("Levels off their bounds meet the closed form, with a sum or an equality") {
    // Above 200 values, other methods take the place of SLSQP.
    const std::size_t count = GENERATE(20, 220);
    const auto n = static_cast<double>(count);
    const auto [change, shift, price] = GENERATE_COPY(table<std::string, double, double>({
        {"optimize.subject_to=total <= 9", 0, 0},
        {"optimize.subject_to=total == 3", 0.05, -0.1},
        {"optimize.vary={policy.levels.*: {min: 0, max: 1, sum: " + to_text(0.3 * n) + "}}", 0.05,
         -1 / n},
        {"optimize.subject_to=total >= 3", 0.05, 0.1},
    }));
    const Study study(tracking,
                      {change, "model.parameters.aim=0.5", "policy.pieces=" + to_text(n)});
    INFO(change << ", " << count);
    const std::vector<double> levels = levels_of(study);
    for (std::size_t k = 0; k < count; k += count / 20) {
        CHECK(levels[k] == near(0.5 * (static_cast<double>(k) + 0.5) / n + shift, 0, 2e-4));
    }
    CHECK(price_of(study) == near(price, 0.01));
    CHECK(study.number("converged") == 1);
}

TEST_CASE("Under uncertainty the curve aims at the mean") {
    const Study study(tracking,
                      {"uncertainty={samples: 16, draw: {model.parameters.aim: {uniform: [0, 1]}}}",
                       "metrics.seen=aim"});
    CHECK(levels_of(study).back() == near(0.975 * study.number("seen"), 1e-3));
    CHECK(study.number("converged") == 1);
}

TEST_CASE("Each region gets a curve of its own, over its own days, or shares one") {
    // Without contact between them, each region is the first scenario again.
    const std::vector<std::string> regions{
        "model.dimensions={region: [north, south]}", "model.controls={mitigation: {by: region}}",
        "metrics={effort: integral(mitigation.north + mitigation.south)}",
        "optimize.subject_to=[max(I.north) <= 0.1, max(I.south) <= 0.1]"};
    const auto [policy, vary] = GENERATE(table<std::string, std::string>({
        {"levels: {default: 0}, from: {north: 5, south: 8}, to: {north: 25, south: 28}", "*.*"},
        {"from: 5, to: 25", "*"},
    }));
    std::vector<std::string> changes = regions;
    changes.push_back("policy={plugin: free_form, each: region, pieces: 20, " + policy + '}');
    changes.push_back("optimize.vary={policy.levels." + vary + ": {min: 0, max: 0.5}}");
    const Study study(flatten, changes);
    CHECK(study.number("effort") == near(2 * 2.339245, 2e-5));
    CHECK(study.table("optimum").find("day")->numbers.back() == (vary == "*" ? 24 : 27));
}

TEST_CASE("With steps of a day, the curve holds R at exactly 1") {
    const Study study(flatten, {"solver={method: euler, step: 1}"});
    CHECK(study.number("peak") <= 0.1);
    CHECK(study.number("converged") == 1);
    // Euler's I stays put from one day to the next where R is 1.
    const Table course = study.table("trajectory");
    CHECK(course.find("mitigation")->numbers[15] ==
          near(1 - 0.5 / course.find("S")->numbers[15], 1e-4));
}

TEST_CASE("Both methods price a binding constraint, and a slack one at nothing") {
    const std::string method = GENERATE("optimize.method=global", "optimize.method=gradient");
    const Study study(two_values,
                      {method, "optimize.subject_to=[0.5 <= x <= 0.8, 1000 * y <= 100]"});
    const Table prices = study.table("shadow_prices");
    CHECK(prices.find("constraint")->texts ==
          std::vector<std::string>{"0.5 <= x", "x <= 0.8", "1000 * y <= 100"});
    CHECK(prices.find("binding")->numbers == std::vector{1.0, 0.0, 1.0});
    CHECK(price_of(study, 0) == near(0.2, 1e-3));
    CHECK(price_of(study, 1) == 0);
    CHECK(price_of(study, 2) == near(0.4 / 1000, 1e-3));
    CHECK_THAT(study.exit().out, contains("Easing \"1000 * y <= 100\" by 1 would lower"));
    // Six digits of the answer still meet them.
    CHECK(study.number("parameters.x") > 0.5 + 4e-7);
}

TEST_CASE("A bound on a value that sags within each piece meets the closed form") {
    // It binds from day 6, when the level jumps to t / 10.
    const auto in_pieces = [](const std::string& count) {
        return Study(tracking, {"policy.pieces=" + count,
                                "objective.minimize=integral(mitigation * (2 - t / 10))",
                                "optimize.subject_to=max(t^2 / 20 - X) <= 1.8"});
    };
    const Study halved = in_pieces("20");
    CHECK(halved.number("converged") == 1);
    // A higher limit saves the effort of the days just after, at 2 - 6 / 10.
    CHECK(price_of(halved) == near(1.4, 0.03));
    // So many pieces are halved only once the search has stalled.
    const Study many = in_pieces("70");
    CHECK(many.number("objective") == near(6.4 - 784.0 / 300, 5e-5));
    CHECK(many.number("converged") == 1);
    CHECK(price_of(many) == near(1.4, 0.01));
}

TEST_CASE("A search says what it cannot show") {
    const Study late(flatten, {"policy.to=200", "policy.pieces=40"});
    CHECK_THAT(late.exit().err, contains("only after the horizon"));
    CHECK(levels_of(late).back() == 0);

    const std::string draws = "uncertainty={samples: 4, draw: {model.r0: {uniform: [2, 3]}}}";
    CHECK_THAT(Study(two_values, {draws, "uncertainty.statistic={quantile: 0.05}"}).exit().err,
               contains("best case") && contains("{quantile: 0.95}"));
    CHECK_THAT(Study(two_values, {draws, "uncertainty.statistic={quantile: 0.95}"}).exit().err,
               !contains("best case"));
}

TEST_CASE("Of two constraints that bind alike, neither is worth easing alone") {
    const Study study(two_values, {"optimize.subject_to=[x >= 0.5, 2 * x >= 1, y <= 0.1]"});
    CHECK(price_of(study, 0) == 0);
    CHECK(price_of(study, 1) == 0);
    CHECK(price_of(study, 2) == near(0.4, 1e-3));
}

TEST_CASE("A constraint that jumps has no price, and an analysis keeps its table's name") {
    const Study jumping(two_values,
                        {"optimize.method=global", "optimize.subject_to=floor(4 * x) >= 2"});
    CHECK(std::isnan(price_of(jumping)));
    const Study named(two_values,
                      {"optimize.subject_to=x >= 0.5",
                       "analyses={shadow_prices: {plugin: rank, minimize: objective}}"});
    CHECK(named.table("shadow_prices").rows() == 1);
    CHECK(named.table("shadow_prices").find("constraint") == nullptr);
}

TEST_CASE("The gradient method takes any logic, and equalities in any form") {
    const auto [constraint, x] = GENERATE(table<std::string, double>({
        {"x < 0.1 or x > 0.6", 0.6},
        {"not (x > 0.3 or y > 0.9)", 0.3},
        {"max(x - 0.2, 0) == 0", 0.2},
        {"objective >= 0.25 and y == 0.3", 0.9},
        {"1e9 * x - 1e9 * y == 0", 0.35},
        {"x + y == 1 and 2 * x == 2 - 2 * y", 0.55},
        {"x >= 1 and y != 0.5", 1},
    }));
    const Study study(two_values, {"optimize.subject_to=['" + constraint + "']"});
    INFO(constraint);
    CHECK(study.number("feasible") == 1);
    CHECK(study.number("parameters.x") == near(x, 1e-3));
}

TEST_CASE("Further starts leave the basin of the scenario's values") {
    const std::string wells =
        "objective.minimize=(x - 0.1)^2 * (x - 0.85)^2 + x / 100 + (y - 0.3)^2";
    CHECK(Study(two_values, {wells, "optimize.starts=1"}).number("parameters.x") > 0.8);
    CHECK(Study(two_values, {wells}).number("parameters.x") < 0.1);
}

TEST_CASE("The gradient method finds ties, and says when its budget runs out") {
    const Study ridge(two_values, {"objective.minimize=1 + (x * y - 0.2)^2"});
    CHECK(ridge.number("pinned_down") == 0);
    CHECK(ridge.table("optimum").find("as_good_to")->numbers == std::vector{1.0, 1.0});
    CHECK(Study(two_values).number("pinned_down") == 1);

    const Study short_of(flatten, {"optimize.evaluations=100"});
    CHECK(short_of.number("converged") == 0);
    CHECK_THAT(short_of.exit().err, contains("Raise optimize.evaluations"));
}

TEST_CASE("Where the objective jumps, the global search takes over and does as well as alone") {
    const std::vector<std::string> ladder{"cases=null", "model.alpha_new=10",
                                          "model.alpha_continue=1000", "optimize.evaluations=8000"};
    std::vector<std::string> by_gradient = ladder;
    by_gradient.emplace_back("optimize.method=gradient");
    const char* const scenario = "scenarios/papers/chaigneau_two_levels.yaml";
    const Study study(scenario, by_gradient);
    CHECK_THAT(study.exit().err, contains("The objective jumps"));
    CHECK(study.number("objective") == near(Study(scenario, ladder).number("objective"), 1e-3));

    CHECK_THAT(Study(two_values, {"optimize.subject_to=floor(4 * x) >= 2"}).exit().err,
               contains("The constraint \"floor(4 * x) >= 2\" jumps"));
    CHECK_THAT(Study(two_values, {"objective.minimize=abs(x - 0.4) + abs(y - x)"}).exit().err,
               !contains("jumps"));
}

TEST_CASE("The gradient method steps back from runs that fail") {
    const Study study(two_values, {"objective.minimize=x - 0.01 * log(x - 0.5) + y^2"});
    CHECK(study.number("parameters.x") == near(0.51, 1e-4));
    CHECK_THAT(study.exit().err, contains("Some candidates failed"));
}

TEST_CASE("Where no curve meets the constraints, the row holds the nearest miss") {
    const Study study(flatten, {"optimize.subject_to=[peak <= 0.05, effort <= " +
                                to_text(least_effort(0.1)) + ']'});
    CHECK(study.exit().status == 1);
    CHECK(study.number("feasible") == 0);
    CHECK_THAT(study.column("error").texts[0], contains("nearest miss"));
    // The sum of the two relative misses is least where the effort's slope is minus 20 times its
    // limit.
    double least = infinity;
    for (int step = 0; step <= 100; ++step) {
        const double peak = 0.05 + 0.0005 * step;
        least = std::min(least, peak / 0.05 + least_effort(peak) / least_effort(0.1));
    }
    CHECK(study.number("peak") / 0.05 + study.number("effort") / least_effort(0.1) ==
          near(least, 1e-3));
}

TEST_CASE("A curve is the same on any number of threads", "[threads]") {
    const auto results = [](const char* threads) {
        return read_file(
            Study(flatten, {"policy.pieces=70", "sweep={policy.from: [0, 5]}", threads}).folder() /
            "results.csv");
    };
    CHECK(results("--threads=1") == results("--threads=4"));
}

TEST_CASE("What the gradient method cannot do is refused by name") {
    const auto [changes, cause] = GENERATE(table<std::vector<std::string>, std::string>({
        {{"objective=null", "objectives={a: fatalities, b: fatalities}"}, "cannot find a front"},
        {{"optimize.method=global", "optimize.starts=3"}, "belongs with"},
        {{"optimize.method=global", "optimize.subject_to=x == 0.5"}, "method: gradient"},
        {{"optimize.starts=0"}, "starts"},
        {{"solver={method: gillespie}", "model.population=1000"}, "that of a stochastic run"},
    }));
    const Study study(two_values, changes);
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
}

TEST_CASE("Closing 45 sectors under a limit on beds costs what SciPy's SLSQP finds",
          "[data][long]") {
    const Study study("tests/optimize/sectors.yaml");
    CHECK(study.number("closures") == near(77'981, 1e-4));
    CHECK(study.number("beds") <= 18'000);
    CHECK(study.number("converged") == 1);
}

TEST_CASE("Bubar's doses go to those over 60, and the rest to those over 50", "[data]") {
    const Study study("tests/optimize/vaccine_priority.yaml");
    CHECK(study.number("deaths") == near(878'572, 2e-6));
    const std::vector<double> coverage = levels_of(study);
    CHECK(coverage == std::vector{0.0, 0.0, 0.0, 0.0, 0.0, coverage[5], 0.7, 0.7, 0.7});
    CHECK(coverage[5] == near(0.31, 0, 0.005));
    const Study more("tests/optimize/vaccine_priority.yaml",
                     {"optimize.subject_to=doses <= supply + 10000"});
    CHECK(10'000 * price_of(study) == near(study.number("deaths") - more.number("deaths"), 0.01));
}

TEST_CASE("No simple policy beats the free one, and a delay helps none", "[long]") {
    const Study study("scenarios/price_of_delay.yaml");
    REQUIRE(study.table().rows() == 6);
    for (std::size_t row = 0; row < 6; ++row) {
        CHECK(study.number("objective", row) >= study.number("objective", row % 2));
        CHECK(study.number("objective", row) >= study.number("objective", row - row % 2));
    }
}

} // namespace
} // namespace cordon::test
