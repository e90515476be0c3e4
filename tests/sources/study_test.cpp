// Statistical studies, and scenarios that feed one another, as a user runs them.
#include "core/checksum.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "table/reader.hpp"

#include <sys/stat.h>

#include <cmath>

namespace cordon::test {
namespace {

/// Cases that double each day in Fast and every second day in Slow. Blank has no figures.
struct Project : TempDir {
    Project() {
        std::string rows = "region,date,cases\n";
        for (int day = 0; day < 12; ++day) {
            const std::string date = ",2020-03-" + std::to_string(10 + day) + ',';
            rows += "Fast" + date + std::to_string(1000 * std::pow(2, day)) + '\n';
            rows += "Slow" + date + std::to_string(1000 * std::pow(2, day / 2.0)) + '\n';
        }
        write("inputs/counts.csv", rows);
        write("growth.yaml",
              "cordon: 1\ndata: [{file: inputs/counts.csv, columns: {cases: cases}}]\n"
              "model: {plugin: exponential_growth, series: cases}\n");
    }

    Exit run(const std::string& text, std::vector<std::string> arguments = {}) const {
        write("s.yaml", "cordon: 1\n" + text);
        arguments.insert(arguments.begin(), {"run", "s.yaml", "--out", "out", "--no-report"});
        return run_cordon(arguments, path());
    }

    /// Runs under a limit of one megabyte on tables.
    Exit run_small(const std::string& text) const {
        write("s.yaml", "cordon: 1\n" + text);
        return Process({"env", "CORDON_MAX_TABLE_MB=1", cordon_program(), "run", "s.yaml", "--out",
                        "out", "--no-report"},
                       path())
            .wait();
    }

    Exit check(const std::string& text) const {
        write("s.yaml", "cordon: 1\n" + text);
        return run_cordon({"check", "s.yaml"}, path());
    }

    /// A column of a table that the last run wrote, with a comma between cells.
    std::string cells(const std::string& name, const std::string& table = "results") const {
        const Table written = read_table(path() / "out" / (table + ".csv"));
        const Column* column = written.find(name);
        std::string text = column == nullptr ? "no such column" : "";
        for (std::size_t row = 0; column != nullptr && row < column->size(); ++row) {
            text += (row > 0 ? "," : "") + cell_text(*column, row);
        }
        return text;
    }

    double number(const std::string& name, std::size_t row = 0) const {
        const Table written = read_table(path() / "out/results.csv");
        return written.find(name) != nullptr ? written.find(name)->numbers.at(row) : missing;
    }
};

} // namespace

TEST_CASE("a statistical model runs on each region, and the manifest has the data's checksum") {
    const Project project;
    REQUIRE(project.run("extends: growth.yaml").status == 0);
    CHECK(project.cells("region") == "Fast,Slow");
    CHECK(project.number("r", 0) == near(std::log(2), 1e-6));
    CHECK(project.number("r", 1) == near(std::log(2) / 2, 1e-6));
    CHECK_THAT(read_file(project / "out/manifest.json"),
               contains(file_sha256(project / "inputs/counts.csv")));
}

TEST_CASE("each case has its own regions and period, under a sweep, on any number of threads",
          "[threads]") {
    const Project project;
    const std::string text = R"(
data: [inputs/counts.csv]
model: {plugin: cori, serial_interval: [0, 1]}
period: {from: 2020-03-18}
cases:
  - {name: early, regions: Slow, period: {from: 2020-03-11, to: 2020-03-14}}
  - {name: late, regions: [Fast]}
sweep: {model.window: [2, 3]})";
    REQUIRE(project.run(text, {"--threads", "1"}).status == 0);
    const std::string alone = read_file(project / "out/results.csv");
    CHECK(project.cells("case").starts_with("early,"));
    CHECK(project.cells("region").starts_with("Slow,"));
    CHECK(project.cells("region").ends_with(",Fast"));
    CHECK(project.cells("model.window").ends_with(",3"));
    CHECK(project.cells("date").ends_with("2020-03-21"));
    CHECK_THAT(project.cells("date"), contains("2020-03-14") && !contains("2020-03-15"));
    REQUIRE(project.run(text, {"--threads", "4"}).status == 0);
    CHECK(read_file(project / "out/results.csv") == alone);
}

TEST_CASE("a region that fails gets a row with its reason, and the others are written") {
    const Project project;
    project.write("other.csv", "region,date,beds\nBlank,2020-03-10,4\n");
    CHECK(project.run("extends: growth.yaml\ndata: [other.csv, inputs/counts.csv]").status == 1);
    CHECK(project.cells("region") == "Blank,Fast,Slow");
    CHECK_THAT(project.cells("error"), contains("cases"));
    CHECK(project.cells("error").ends_with(",,"));
    CHECK(project.number("r", 1) == near(std::log(2), 1e-6));
}

TEST_CASE("a fault that every region shares is the scenario's") {
    const auto [change, message] = GENERATE(table<std::string, std::string>({
        {"model.series=csaes", "no column \"csaes\""},
        {"period.from=2021-01-01", "no day in this period"},
        {"regions=[Fsat]", "Did you mean \"Fast\""},
        {"data=[inputs/count.csv]", "Did you mean \"inputs/counts.csv\""},
        {"data=[{file: inputs/counts.csv, region: Fast}]", "has its own"},
        {"data=[{scenario: growth.yaml, sheet: A}]", "goes with \"file\""},
        {"data=null", "has no data"},
        {"horizon=30", "for a dynamic model"},
    }));
    const Project project;
    const Exit exit = project.run("extends: growth.yaml", {"--set", change});
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains(message));
    CHECK_FALSE(std::filesystem::exists(project / "out/results.csv"));
}

TEST_CASE("the rows of a table are cases, through its headers or through formulas") {
    const Project project;
    project.write("towns.csv", "name;model.r0;people;kind\nA;1,5;1000;x\nB;;4000;x\nC;3;10;y\n");
    const std::string model = "model: {plugin: sird_icu, r0: 2}\nhorizon: 5\n"
                              "metrics: {r0: model.r0, first: 'at(I, 0)'}\n";
    REQUIRE(project.run(model + "cases: towns.csv").status == 0);
    CHECK(project.cells("case") == "A,B,C");
    CHECK(project.cells("r0") == "1.5,2,3");
    REQUIRE(project.run(model + "cases: {file: towns.csv, name: [kind, people]}").status == 0);
    CHECK(project.cells("case") == "x 1000,x 4000,y 10");

    REQUIRE(project
                .run(model + "cases: {file: towns.csv, where: {kind: x}, "
                             "bind: {model.i0: 1 / people}}")
                .status == 0);
    CHECK(project.cells("first") == "0.001,0.00025");
    CHECK_THAT(project.run(model + "cases: {file: towns.csv, bind: {model.i0: peeple}}").err,
               contains("s.yaml:5") && contains("people"));
}

TEST_CASE("another scenario's results serve as cases") {
    const Project project;
    REQUIRE(project
                .run(R"(
cases:
  scenario: growth.yaml
  set: {regions: [Slow]}
  bind: {model.r0: 1 + 10 * r}
model: {plugin: sird_icu}
horizon: 5
metrics: {r0: model.r0})")
                .status == 0);
    CHECK(project.cells("case") == "Slow");
    CHECK(project.number("r0") == near(1 + 5 * std::log(2), 1e-6));
    CHECK_THAT(read_file(project / "out/manifest.json"),
               contains("counts.csv") && contains("exponential_growth"));
}

TEST_CASE("a simulation's trajectory serves as data") {
    const Project project;
    project.write("sir.yaml", "cordon: 1\nmodel: {plugin: sird_icu, r0: 3, gamma: 0.1, i0: 1e-12}\n"
                              "horizon: 20\nsolver: {atol: 1e-22}\n");
    const Exit exit = project.run("data: [{scenario: sir.yaml, table: trajectory}]\n"
                                  "model: {plugin: exponential_growth, series: I}");
    CAPTURE(exit.err);
    REQUIRE(exit.status == 0);
    // While nearly all are susceptible, I grows at gamma (R0 - 1).
    CHECK(project.number("r") == near(0.2, 1e-5));
}

TEST_CASE("scenarios that need one another in a cycle are refused") {
    const Project project;
    project.write("b.yaml", "cordon: 1\nextends: growth.yaml\ndata: [{scenario: s.yaml}]\n");
    const std::string text =
        "extends: growth.yaml\ncases: {scenario: b.yaml, bind: {regions: region}}";
    const Exit exit = project.run(text);
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains("cycle: b.yaml -> s.yaml -> b.yaml"));
    CHECK(run_cordon({"check", "s.yaml"}, project.path()).status == 2);
    CHECK_THAT(
        project.run("extends: growth.yaml\ndata: [{scenario: growth.yaml, table: reslts}]").err,
        contains("Did you mean \"results\""));
}

TEST_CASE("a plugin's table may be a file, written out, a region, or the scenario's data") {
    const Project project;
    project.write("levels.csv", "day,level\n0,0\n4,0.5\n");
    project.write("places.csv", "region,day,level\nA,0,1\nB,0,0\nB,4,0.5\n");
    const std::string table =
        GENERATE("levels.csv", "[{day: 0, level: 0}, {day: 4, level: 50%}]",
                 "{day: [0, 4], level: [0, 1/2]}", "[[day, level], [0, 0], [4, 0.5]]",
                 "{file: places.csv, where: {region: B}}", "{file: places.csv, region: B}", "data");
    const Exit exit =
        project.run("model: {plugin: sird_icu}\nhorizon: 10\n"
                    "data: [places.csv]\nregions: B\nmetrics: {cut: integral(mitigation)}\n"
                    "policy: {plugin: schedule, data: " +
                    table + '}');
    CAPTURE(table, exit.err);
    CHECK(project.number("cut") == near(3, 1e-9));
}

TEST_CASE("a feeding scenario's notes carry its name, and the manifest has what it extends") {
    const Project project;
    project.write("gappy.csv", "day,cases\n0,1\n1,2\n3,8\n");
    project.write("feeder.yaml", "extends: growth.yaml\ndata: [gappy.csv]\n");
    const Exit exit = project.run("model: sird_icu\nhorizon: 5\n"
                                  "cases: {scenario: feeder.yaml, bind: {model.r0: R0}}");
    CHECK_THAT(exit.err, contains("feeder.yaml: gappy.csv: 1 day(s) with no row"));
    CHECK_THAT(read_file(project / "out/manifest.json"),
               contains(file_sha256(project / "growth.yaml")));
}

TEST_CASE("the scenarios that feed a study are limited in all, however shallow they lie") {
    const Project project;
    const auto fed_by = [](const std::string& file, const std::string& mark, int count) {
        std::string text = "model: {plugin: exponential_growth, series: fitted}\ndata:\n";
        for (int index = 0; index < count; ++index) {
            text += "  - {table: curve, scenario: " + file + ", set: {title: " + mark +
                    std::to_string(index) + "}}\n";
        }
        return text;
    };
    // Each of the two middle scenarios has 15 of its own, which makes 32.
    project.write("a.yaml", fed_by("growth.yaml", "a", 15));
    project.write("b.yaml", fed_by("growth.yaml", "b", 15));
    const std::string both = fed_by("a.yaml", "top", 1) + "  - {table: curve, scenario: b.yaml}\n";
    CHECK(project.run(both).status == 0);
    CHECK(project.check(both).status == 0);

    project.write("b.yaml", fed_by("growth.yaml", "b", 16));
    for (const Exit& exit : {project.run(both), project.check(both)}) {
        CHECK(exit.status == 2);
        CHECK_THAT(exit.err, contains("limit of 32 scenarios") && contains("CORDON_MAX_SCENARIOS"));
    }
}

TEST_CASE("a pipe, a device or a folder is refused where it is named, and never opened") {
    const Project project;
    REQUIRE(mkfifo((project / "pipe").c_str(), 0600) == 0);
    const std::string name = GENERATE("pipe", "/dev/null", "inputs");
    const std::string key = GENERATE("file", "scenario");
    const Exit exit = project.run("extends: growth.yaml\ndata: [{" + key + ": " + name + "}]");
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains("s.yaml:3:") && contains("Name a file on disk"));
}

TEST_CASE("the limit on tables holds for sources together, and for results as they are made") {
    const Project project;
    // 20,000 days of one series take 160 kB.
    project.write("long.csv", "day,n\n0,1\n1,1\n19999,1\n");
    const std::string model = "model: {plugin: exponential_growth, series: n, window: 3}\n";
    REQUIRE(project.run_small(model + "data: [long.csv]").status == 0);
    CHECK_THAT(project
                   .run_small(model +
                              "data: [{file: long.csv}]\n"
                              "sweep: {data.0.period.to: {from: 20000, to: 20009, step: 1}}")
                   .err,
               contains("together") && contains("CORDON_MAX_TABLE_MB"));

    // Every region shares the long file's days, and gets a row for each.
    project.write("towns.csv", "region,day,m\nA,0,1\nB,0,1\nC,0,1\nD,0,1\n");
    CHECK_THAT(project
                   .run_small("model: {plugin: policy_dates, series: n}\n"
                              "data: [towns.csv, long.csv]")
                   .err,
               contains("the results would be over the limit of 1 MB"));

    // A word that is the same on all rows is repeated on every day.
    project.write("word.csv", "day,n,word\n0,1," + std::string(999, 'x') + "\n9999,1," +
                                  std::string(999, 'x') + '\n');
    CHECK_THAT(project.run_small(model + "data: [word.csv]").err, contains("of one region"));
}

TEST_CASE("check warns of a column that the model does not give, without running it") {
    const Project project;
    const auto check = [&](const std::string& analysis) {
        return project.check("extends: growth.yaml\nanalyses: {a: {plugin: rank, " + analysis +
                             "}}");
    };
    CHECK(check("maximize: R0").err.empty());
    CHECK(check("from: curve, by: region, maximize: fitted").err.empty());
    CHECK_THAT(check("maximize: doubling_tme").err,
               contains("s.yaml:3:") && contains("Did you mean \"doubling_time\""));
    CHECK_THAT(check("from: curve, maximize: fited").err, contains("Did you mean \"fitted\""));
    CHECK_THAT(check("from: curves, maximize: fitted").err, contains("Did you mean \"curve\""));
    CHECK_THAT(project.check("extends: growth.yaml\nmodel: {series: csaes}").err,
               contains("Did you mean \"cases\""));
    // Only the data can tell whether there is a third wave.
    CHECK(project
              .check("data: [inputs/counts.csv]\nmodel: {plugin: waves, series: cases}\n"
                     "analyses: {a: {plugin: rank, maximize: peak3}}")
              .status == 0);
}

} // namespace cordon::test
