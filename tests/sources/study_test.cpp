// Statistical studies, and scenarios that feed one another, as a user runs them.
#include "core/checksum.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "table/reader.hpp"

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
        write("growth.yaml", "cordon: 1\ndata: [inputs/counts.csv]\n"
                             "model: {plugin: exponential_growth, series: cases}\n");
    }

    Exit run(const std::string& text, std::vector<std::string> arguments = {}) const {
        write("s.yaml", "cordon: 1\n" + text);
        arguments.insert(arguments.begin(), {"run", "s.yaml", "--out", "out", "--no-report"});
        return run_cordon(arguments, path());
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

TEST_CASE("each case has its own regions and period, under a sweep, on any number of threads") {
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
        {"model.series=csaes", "no series \"csaes\""},
        {"period.from=2021-01-01", "no day in this period"},
        {"regions=[Fsat]", "Did you mean \"Fast\""},
        {"data=[inputs/count.csv]", "Did you mean \"inputs/counts.csv\""},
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

} // namespace cordon::test
