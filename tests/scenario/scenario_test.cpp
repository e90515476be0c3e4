#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

namespace cordon::test {
namespace {

const std::string flu = "model: {plugin: sird_icu}\n"
                        "policy: {plugin: lockdown, start: 45, severity: 0.4, length: 100}\n";

std::vector<std::string> names_of(const Table& table) {
    std::vector<std::string> names;
    names.reserve(table.columns.size());
    for (const Column& column : table.columns) {
        names.push_back(column.name);
    }
    return names;
}

} // namespace

TEST_CASE("an error shows its line, and what to write instead") {
    const TempDir dir;
    dir.write("flu.yaml", "model: sird_icu\npolicy: {plugin: lockdown, severty: 0.4}\n");
    const Exit exit = run_cordon({"check", "flu.yaml"}, dir.path());
    CHECK(exit.status == 2);
    CHECK(exit.err == "flu.yaml:2:28: policy \"lockdown\" has no parameter \"severty\"\n"
                      "  policy: {plugin: lockdown, severty: 0.4}\n"
                      "                             ^~~~~~~\n"
                      "  Did you mean \"severity\"? See: cordon plugins lockdown\n");
}

TEST_CASE("bad input exits 2 with its place and a remedy, and writes nothing") {
    const auto [more, place, remedy] = GENERATE(table<const char*, const char*, const char*>({
        {"horizn: 300", ":3:1:", "\"horizon\""},
        {"horizon: -5", ":3:10:", "above 0"},
        {"horizon: 2020-06-01", ":3:10:", "start_date"},
        {"cordon: 2", ":3:9:", "newer Cordon"},
        {"objective: {plugin: fatalites}", ":3:21:", "\"fatalities\""},
        {"objective: {plugin: ladder}", ":3:21:", "is a policy, not an objective"},
        {"objective: {plugin: formula}", ":3:21:", "either \"minimize\" or \"maximize\" is needed"},
        {"metrics: {a: max(Z)}", ":3:18:", "nothing is named \"Z\""},
        {"metrics: {a: 2 * I}", ":3:18:", "final(I)"},
        {"metrics: {a: b, b: a}", ":3:14:", "depends on itself"},
        {"sweep: {policy.severity: [0.5, 45]}", ":3:32:", "write 45%"},
        {"sweep: {policy.strat: [1, 2]}", ":3:9:", "\"start\""},
        {"sweep: {policy.start: {from: 0, to: 9, step: -1}}", ":3:46:", "size and sign"},
        {"sweep: {policy.control: [beds]}", ":3:26:", "never reads"},
        {"cases: [{name: a, r0: 2}]", ":3:19:", "model.r0"},
        {"cases: [{policy: {plugin: ladder, levels: [0.4]}}]", ":3:27:", "policy.start_limit"},
        {"optimize: {vary: {policy.start: {min: 0, max: 9}}}", ":3:1:", "no objective"},
        {"solver: {step: 0.1}", ":3:10:", "method: euler"},
        {"extends: s.yaml", ":3:10:", "in a circle"},
        {"extends: absent.yaml", ":3:10:", "Check the path"},
        {"sweep:", ":3:1:", "Indent"},
    }));
    CAPTURE(more);
    const Study run(flu + more + '\n');
    CHECK(run.exit().status == 2);
    CHECK_THAT(run.exit().err, contains(std::string("s.yaml") + place));
    CHECK_THAT(run.exit().err, contains(remedy));
    CHECK_FALSE(std::filesystem::exists(run.folder()));
}

TEST_CASE("a faulty flag exits 2") {
    for (const char* flag : {"--threads=0", "--shard=3/2", "--quite", "--set=policy.start",
                             "--set=policy.start=soon"}) {
        CAPTURE(flag);
        CHECK(Study(flu, {flag}).exit().status == 2);
    }
}

TEST_CASE("results have what varied, then the metrics, then the objective, the last key fastest") {
    const Study run(
        flu +
        "objective: fatalities\nmetrics: {dead: 66e6 * deaths}\n"
        "cases: [{name: mild, model.r0: 1.6}, {name: '=usual'}]\n"
        "sweep: {policy.start: [35, 45], policy.severity: {from: 0.1, to: 0.3, step: 0.1}}\n");
    CHECK(names_of(run.table()) == std::vector<std::string>{"case", "model.r0", "policy.start",
                                                            "policy.severity", "dead", "objective",
                                                            "error"});
    CHECK(run.number("policy.severity", 2) == 0.3);
    CHECK(run.number("policy.start", 3) == 45);
    CHECK(run.number("model.r0", 6) == 2.5);
    CHECK(run.number("dead", 7) == near(66e6 * run.number("objective", 7), 1e-15));
    CHECK_THAT(read_file(run.folder() / "results.csv"), contains("\n'=usual,"));
    const Study single(flu, {"objective=fatalities", "metrics=[deaths]", "policy.severity=0.2",
                             "policy.start=35"});
    CHECK(run.number("objective", 7) == single.number("objective"));
}

TEST_CASE("text that a spreadsheet would run is escaped and reads back, and numbers are not") {
    const std::string name = GENERATE("=1+1", "+a", "-a", "@a", "'=a");
    const Study run(flu + "metrics: {loss: -1}\ncases: [{name: \"" + name + "\"}]\n");
    CHECK(read_file(run.folder() / "results.csv") == "case,loss,error\n'" + name + ",-1,\n");
    CHECK_THAT(read_file(run.folder() / "trajectory.csv"), contains("\n'" + name + ",0,"));
    CHECK(run.column("case").texts.at(0) == name);
}

TEST_CASE("a sweep may change plugins, the horizon and the solver") {
    const Study run(flu + "sweep: {model.plugin: [sird_icu, sird_social], horizon: [50, 100], "
                          "solver.rtol: [1e-4, 1e-10]}\n");
    REQUIRE(run.column("peak").size() == 8);
    CHECK(std::isnan(run.number("infeasible_days", 0)));
    CHECK(std::isnan(run.number("life_cost", 7)));
    CHECK(run.number("deaths", 0) != run.number("deaths", 1));
    CHECK(run.number("deaths", 7) ==
          Study(flu, {"model=sird_social", "horizon=100", "solver.rtol=1e-10"}).number("deaths"));
}

TEST_CASE("a day may be written as a date") {
    const Study dated(
        flu, {"start_date=2020-01-01", "horizon=2020-10-27", "sweep.policy.start=[2020-02-15]"});
    CHECK(dated.number("deaths") == Study(flu).number("deaths"));
    CHECK(dated.column("policy.start").type == ColumnType::date);
}

TEST_CASE("calibration meets several targets, under its overrides") {
    const Study run(
        flu + "calibrate:\n  vary: {model.r0: {min: 1.2, max: 5}, model.i0: {min: 1e-7, max: 0.01, "
              "scale: log}}\n"
              "  targets: {argmax(I): 65, max(I): 0.233518795}\n  with: {policy.severity: 0}\n");
    CHECK(run.number("model.r0") == near(2.5, 1e-5));
    CHECK(run.number("model.i0") == near(8.77162258e-05, 1e-4));
    CHECK(run.number("peak") < 0.15);
}

TEST_CASE("a target out of reach fails its row with the nearest miss") {
    const Study run(flu +
                    "calibrate: {vary: {model.r0: {min: 1, max: 2}}, targets: {max(I): 0.9}}\n");
    CHECK(run.exit().status == 1);
    CHECK_THAT(run.column("error").texts.at(0), contains("Widen the bounds"));
}

TEST_CASE("setting a value that the study varies itself is pointed out") {
    CHECK_THAT(Study(flu + "sweep: {policy.start: [1, 2]}\n", {"policy.start=9"}).exit().err,
               contains("--set sweep.policy.start=null"));
}

TEST_CASE("the schema and the plugin reference are those of the descriptors") {
    CHECK(run_cordon({"schema"}).out == read_file(source_dir() / "schemas/scenario.schema.json"));
    CHECK(run_cordon({"plugins", "--markdown"}).out == read_file(source_dir() / "docs/plugins.md"));
}

TEST_CASE("a case that sets a whole block is labelled with the values in it") {
    const Study study(R"(
model: sird_icu
policy: {plugin: lockdown, start: 45, severity: 0.5, length: 100}
cases:
  - {policy.severity: 0.1}
  - {policy: {plugin: lockdown, start: 45, severity: 0.9, length: 100}}
  - {policy: null}
  - {model.r0: 2}
)");
    CHECK(study.number("policy.severity", 0) == 0.1);
    CHECK(study.number("policy.severity", 1) == 0.9);
    CHECK(study.column("policy.severity").is_empty(2));
    CHECK(study.number("policy.severity", 3) == 0.5);
}

TEST_CASE("a model's output cannot take the name of a trajectory's own column") {
    const Study study(
        "{horizon: 5, model: {plugin: compartments, initial: {S: 1}, flows: {-> S: 1}, "
        "outputs: {day: 2 * t}}}");
    CHECK_THAT(study.exit().err, contains("\"day\" would stand for two things"));
}

TEST_CASE("a path or a plugin that is nearly right leads to the right one") {
    const auto error = [](const std::string& scenario, const std::string& change) {
        return Study(scenario, {change}).exit().err;
    };
    CHECK_THAT(error("{model: sird_icu, policies: {closure: lockdown}}", "policy.severity=0.3"),
               contains("as in policies.closure.severity"));
    CHECK_THAT(error("scenarios/own_model.yaml", "model.r0=3"),
               contains("Did you mean \"parameters.r0\""));
    CHECK_THAT(error("model: sird_icu", "objective=deaths + peak"),
               contains("{plugin: formula, minimize: EXPRESSION}"));
    CHECK_THAT(error("model: sird_social", "objective=icu_capacity"), contains("Check peak too"));
    const TempDir empty;
    CHECK_THAT(error("model: mine", "--plugin-path=" + empty.path().string()),
               contains("holds no .so file"));
}

} // namespace cordon::test
