#include "regions/towns.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// Each cell of X decays from its own size at the rate of its age, so all has a closed form.
constexpr const char* decay = R"yaml(cordon: 1
model:
  plugin: compartments
  dimensions: {age: [young, old], region: [north, south, west]}
  parameters:
    a: {age: {young: 1, old: 2}}
    b: {region: {north: 10, south: 200, west: 3000}}
    speed: {age: {young: 0.1, old: 0.2}}
  initial: {X: a * b, Y: 0}
  flows: {X -> Y: speed * X}
  outputs: {left: X / (X + Y)}
horizon: 10
)yaml";

double young_left(double day) { return std::exp(-0.1 * day); }
double old_left(double day) { return 2 * std::exp(-0.2 * day); }

} // namespace

TEST_CASE("a metric names a size that is computed, or written by two dimensions") {
    for (const std::string size :
         {"a * b", "{young: {north: a * 10, south: 200, west: 3000}, old: 2 * b}"}) {
        const Study study(decay,
                          {"model.parameters.N=" + size, "model.initial.X=N",
                           "metrics={all: N, old: N.old, one: N.old.south, left: final(X) / N}",
                           "metrics.own={expression: N, by: region}"});
        CHECK_THAT(study.exit().err, !contains("warning"));
        CHECK(study.number("all") == 9630);
        CHECK(study.number("old") == 6420);
        CHECK(study.number("one") == 400);
        CHECK(study.number("left") == near((young_left(10) + old_left(10)) / 3, 1e-7));
        CHECK(cell(study.table("by_region"), "own", 1) == 600);
    }
    CHECK_THAT(Study(decay, {"metrics={x: left.old.north}"}).exit().err,
               contains("changes during the run"));
}

TEST_CASE("a label picks a group, and the other dimensions add up") {
    const auto [expression, expected] = GENERATE(table<std::string, double>(
        {{"final(X)", 3210 * (young_left(10) + old_left(10))},
         {"final(X.old)", 3210 * old_left(10)},
         {"final(X.south)", 200 * (young_left(10) + old_left(10))},
         {"final(X.old.north)", 10 * old_left(10)},
         {"final(X.north.old)", 10 * old_left(10)},
         {"final(X.region.west.age.young)", 3000 * young_left(10)},
         {"at(rate(X.north), 0)", -5},
         {"final(sum(speed * X))", 3210 * (0.1 * young_left(10) + 0.2 * old_left(10))},
         {"final(sum(speed * X.north, age))", 10 * (0.1 * young_left(10) + 0.2 * old_left(10))},
         {"max(max(X), region)", 9000},
         {"min(max(X), age, region)", 10},
         {"mean(speed, age)", 0.15},
         {"max_between(X.old, 2, 5)", 3210 * old_left(2)},
         {"min_between(X.old, 2, 5)", 3210 * old_left(5)}}));
    const Study study(std::string(decay) + "metrics: {x: '" + expression + "'}\n");
    CAPTURE(expression);
    CHECK(study.number("x") == Approx(expected).epsilon(1e-7));
    CHECK_THAT(study.exit().err, !contains("warning"));
}

TEST_CASE("metrics by group go to a long table, and other metrics can combine them") {
    const Study study(std::string(decay) + R"yaml(metrics:
  start: {expression: max(X), by: region}
  all: max(X)
  part: {expression: start / all, by: region}
  cell: {expression: max(X), by: [age, region]}
  worst: max(start, region)
  south: start.south
)yaml");
    const Table regions = study.table("by_region");
    CHECK(regions.columns.front().texts == std::vector<std::string>{"north", "south", "west"});
    CHECK(regions.find("start")->numbers == std::vector<double>{30, 600, 9000});
    CHECK(cell(regions, "part", 1) == Approx(200.0 / 3210));
    CHECK(study.table("by_age_region").find("cell")->numbers ==
          std::vector<double>{10, 200, 3000, 20, 400, 6000});
    CHECK(study.number("worst") == 9000);
    CHECK(study.number("south") == 600);
    CHECK(study.table().columns.size() == 4);
}

TEST_CASE("a long trajectory has a row for each day and group, after the row's labels") {
    const Study study(std::string(decay) +
                      "start_date: 2021-01-01\noutput: {by: [region, [age, region]], step: 5}\n"
                      "sweep: {model.parameters.a.age.old: [2, 0]}\n");
    const Table regions = study.table("trajectory_by_region");
    REQUIRE(regions.rows() == 18);
    CHECK(regions.columns[0].name == "model.parameters.a.age.old");
    CHECK(regions.find("date") != nullptr);
    CHECK(regions.find("left") == nullptr); // A share of each age has no total.
    CHECK(regions.find("region")->texts[4] == "south");
    CHECK(cell(regions, "X", 4) == Approx(200 * (young_left(5) + old_left(5))));
    CHECK(cell(regions, "X", 13) == Approx(200 * young_left(5)));
    CHECK(cell(study.table("trajectory_by_age_region"), "left", 11) == Approx(old_left(10) / 2));
    CHECK(study.table("trajectory").rows() == 6);
}

TEST_CASE("results by group have their means and quantiles under uncertainty") {
    const Study study(std::string(decay) + R"yaml(metrics: {start: {expression: max(X), by: region}}
uncertainty: {draw: {model.parameters.a.age.old: {uniform: [0, 2]}}, samples: 1024, quantiles: [0.25]}
)yaml");
    const Table regions = study.table("by_region");
    CHECK(cell(regions, "start", 1) == Approx(400).epsilon(2e-3));
    CHECK(cell(regions, "start_q25", 2) == Approx(4500).epsilon(2e-3));
    CHECK(cell(study.table("trajectory_by_region"), "X_q25", 0) == Approx(15).epsilon(5e-3));
}

TEST_CASE("a constraint takes the largest of a metric by group") {
    for (const std::string method : {"global", "gradient"}) {
        const Study study(decay,
                          {"metrics={kept: {expression: final(X.old), by: region}}",
                           "objective={plugin: formula, minimize: speed.old}",
                           "optimize.vary={model.parameters.speed.age.old: {min: 0, max: 1}}",
                           "optimize.subject_to=['max(kept, region) <= 60']",
                           "optimize.method=" + method});
        CHECK(study.number("objective") == near(std::log(6000.0 / 60) / 10, 1e-4));
    }
}

TEST_CASE("series by region are fitted across the ages") {
    const TempDir dir;
    std::string rows = "day,region,count\n";
    for (int day = 0; day < 10; ++day) {
        rows += fmt::format("{0},North,{1}\n{0},South,{2}\n", day, 17 * old_left(day),
                            300 * old_left(day));
    }
    const Study study(fmt::format(R"yaml({}data: [{{file: "{}"}}]
calibrate:
  fit: {{X.old * (0 <= X < 1e9): {{column: count, by: region, likelihood: normal, sd: 1}}}}
  vary:
    model.parameters.b.region.north: {{min: 1, max: 1000}}
    model.parameters.b.region.south: {{min: 1, max: 1000}}
)yaml",
                                  decay, dir.write("counts.csv", rows).string()));
    CHECK(study.number("model.parameters.b.region.north") == Approx(17).epsilon(1e-5));
    CHECK(study.number("model.parameters.b.region.south") == Approx(300).epsilon(1e-5));
}

TEST_CASE("a total that may have no meaning is refused or warned of") {
    const auto [metrics, message] = GENERATE(table<std::string, std::string>(
        {{"x: final(left.north)", "has a value for each age, and an expression adds them up"},
         {"x: final(X.east)", R"("east" is no label of age or region)"},
         {"x: final(X.old.young)", R"("young" is no label of region)"},
         {"x: 'sum(speed, region)'", "this is the same for each region"},
         {"all: final(X), x: {expression: all, by: age}", "this is the same for each age"},
         {"each: {expression: final(X), by: age}, x: 2 * each", "Say which, as in each.young"},
         {"x: {expression: final(X), by: sex}", R"(the model has no dimension "sex")"}}));
    CHECK_THAT(Study(std::string(decay) + "metrics: {" + metrics + "}\n").exit().err,
               contains(message));
    CHECK_THAT(Study(towns(2) + "metrics: {x: integral(closure)}\n").exit().err,
               contains("mean(closure, town)"));
}

TEST_CASE("a warning about a total offers what gives the right number") {
    const auto [wrong, remedy, right, expected] = GENERATE(table<std::string, std::string,
                                                                 std::string, double>(
        {{"x: max(speed * X)", "write sum(speed * X, age)", "x: 'max(sum(speed * X, age))'",
          3210 * 0.5},
         {"all: max(X), r: {expression: all / b, by: region}, x: r.south",
          "give all the same \"by\"",
          "all: {expression: max(X), by: region}, r: {expression: all / b, by: region}, x: r.south",
          3},
         {"all: max(X), r: {expression: max(X) / all, by: region}, x: r.south", "write sum(all)",
          "all: max(X), r: {expression: max(X) / sum(all), by: region}, x: r.south",
          200.0 / 3210}}));
    CHECK_THAT(Study(std::string(decay) + "metrics: {" + wrong + "}\n").exit().err,
               contains(remedy));
    const Study mended(std::string(decay) + "metrics: {" + right + "}\n");
    CHECK(mended.number("x") == Approx(expected));
    CHECK_THAT(mended.exit().err, !contains("warning"));
}

TEST_CASE("the size of each group is not taken for the size of all in silence") {
    const std::string model =
        "cordon: 1\nmodel: {plugin: compartments, groups: [a, b, c], parameters: {N: 1000}, "
        "initial: {S: N - I, I: 100}, flows: {S -> I: 0 * S}}\nhorizon: 1\n";
    for (const char* metrics :
         {"x: final(I) / N", "ill: final(I), x: ill / N", "x: N - final(S)"}) {
        CHECK_THAT(Study(model + "metrics: {" + metrics + "}\n").exit().err,
                   contains("write (3 * N)"));
    }
    for (const char* metrics :
         {"x: final(I) / (3 * N)", "x: final(I.a) / N", "x: 'mean(final(I) / N, group)'"}) {
        const Study study(model + "metrics: {" + metrics + "}\n");
        CHECK(study.number("x") == Approx(0.1));
        CHECK_THAT(study.exit().err, !contains("warning"));
    }
}

TEST_CASE("stretches of time have their own peaks, whether they touch, overlap or are empty") {
    const Study study(R"yaml(cordon: 1
model: {plugin: compartments, initial: {X: 5}, flows: {-> X: 1, X ->: t / 5}}
horizon: 10
metrics:
  early: max_between(X, -1, 3)
  middle: max_between(X, 3, 7)
  late: max_between(X, 7, 20)
  wide: max_between(X, 1, 8)
  none: max_between(X, 6, 6)
  whole: max(X)
)yaml");
    const auto x = [](double t) { return 5 + t - t * t / 10; };
    CHECK(study.number("early") == Approx(x(3)));
    CHECK(study.number("middle") == Approx(x(5)));
    CHECK(study.number("late") == Approx(x(7)));
    CHECK(study.number("wide") == Approx(x(5)));
    CHECK(study.number("whole") == Approx(x(5)));
    CHECK(std::isnan(study.number("none")));
}

TEST_CASE("one small, fast group among many keeps its accuracy") {
    std::string labels = "fast";
    for (int group = 1; group < 400; ++group) {
        labels += ", g" + std::to_string(group);
    }
    const auto error = [](const std::string& groups) {
        const Study study("cordon: 1\nmodel: {plugin: compartments, dimensions: {place: [" +
                          groups +
                          "]}, initial: {X: 1}, flows: {-> X.fast: X.fast}}\nhorizon: 20\n"
                          "solver: {rtol: 1e-6}\nmetrics: {x: final(X.fast)}\n");
        return std::abs(study.number("x") / std::exp(20.0) - 1);
    };
    CHECK(error(labels) <= 1.5 * error("fast, a, b, c"));
}

TEST_CASE("the report draws a few groups in panels, and many as a heat map") {
    const int count = GENERATE(4, 70);
    const Study study(
        towns(count) + "policy: {plugin: trigger, each: town, control: closure, start_above: 30, "
                       "stop_below: 10, level: 0.7}\n",
        {"--report"});
    const std::string figure = read_file(study.folder() / "figures/course_by_town.svg");
    CHECK_THAT(figure, contains(count == 4 ? "t3" : "in the order of arrival"));
    CHECK(std::filesystem::exists(study.folder() / "figures/course_by_town_closure.svg") ==
          (count == 70));
}

} // namespace cordon::test
