// A source whose `file` is a pattern.
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {
namespace {

struct Reports : TempDir {
    Exit show(const std::string& pattern, const std::vector<std::string>& settings = {}) const {
        std::vector<std::string> words{"data", "show", pattern, "--csv"};
        for (const std::string& setting : settings) {
            words.insert(words.end(), {"--set", setting});
        }
        return run_cordon(words, path());
    }
};

} // namespace

TEST_CASE("a pattern stacks its files, and the manifest lists each") {
    const Reports dir;
    dir.write("a[1]/reports/r_1.csv", "region;new_cases;date\nA;10;2021-03-01\n");
    dir.write("a[1]/reports/r_2.csv", "A title\nDate,Region,New cases\n2021-03-02,A,20\n");
    dir.write("a[1]/reports/r_3.csv", "date,region,new_cases\n2021-03-03,A,40\n");
    dir.write("a[1]/s.yaml",
              "cordon: 1\ndata: [{file: reports/*.csv}]\n"
              "model: {plugin: cori, serial_interval: {mean: 3, sd: 2}, window: 1}\n");
    const Exit run = run_cordon({"run", "a[1]/s.yaml", "--out", "out", "--no-report"}, dir.path());
    REQUIRE(run.status == 0);
    CHECK_THAT(read_file(dir / "out/manifest.json"),
               contains("r_1.csv") && contains("r_2.csv") && contains("r_3.csv"));
    CHECK(dir.show("*/reports/*.csv").out == "region,date,new_cases,cases\nA,2021-03-01,10,10\nA,"
                                             "2021-03-02,20,30\nA,2021-03-03,40,70\n");
}

TEST_CASE("files with no column of dates are dated by their names") {
    const auto [first, second] = GENERATE(table<std::string, std::string>({
        {"covid19_20210312", "covid19_20210313"},
        {"2021-03-12_v2", "2021-03-13_v2"},
        {"03-12-2021", "03-13-2021"},
        {"report_2021_03_12", "report_2021_03_13"},
    }));
    const Reports dir;
    dir.write("2020-01-01/" + first + ".csv", "region,n\nA,1\n");
    dir.write("2020-01-01/" + second + ".csv", "region,n\nA,2\n");
    const Exit shown = dir.show("2020-01-01/*.csv");
    CHECK(shown.out == "region,date,n\nA,2021-03-12,1\nA,2021-03-13,2\n");
    CHECK_THAT(shown.err, contains("dated by its name"));
    dir.write("2020-01-01/latest.csv", "region,n\nA,2\n");
    CHECK_THAT(dir.show("2020-01-01/*.csv").err, contains("latest.csv: this file has no date"));
}

TEST_CASE("headers that differ bring a warning, and an error names its own file and line") {
    const Reports dir;
    dir.write("r_9.csv", "day,n\n1,5\n");
    dir.write("r_10.csv", "day,n,m\n2,6,1\n1,7,1\n");
    CHECK_THAT(dir.show("r_*.csv").err,
               contains("r_10.csv:3: a duplicate") && contains("r_9.csv:2"));
    const Exit last = dir.show("r_*.csv", {"duplicates=last"});
    CHECK_THAT(last.out, contains("all,1,7,1"));
    CHECK_THAT(last.err,
               contains("lack a column") && contains("\"m\" (1 file(s), such as r_9.csv)"));
}

TEST_CASE("each file may be a region") {
    const Reports dir;
    dir.write("in_North.csv", "day,n\n1,5\n");
    dir.write("in_South.csv", "day,n\n1,6\n");
    CHECK_THAT(dir.show("in_*.csv").err, contains("columns: {region: file}"));
    CHECK(dir.show("in_*.csv", {"columns.region=file"}).out ==
          "region,day,n\nNorth,1,5\nSouth,1,6\n");
}

TEST_CASE("a file whose name looks like a pattern is that file") {
    const Reports dir;
    dir.write("a[1].csv", "day,n\n1,5\n");
    dir.write("a1.csv", "day,n\n1,6\n");
    dir.write("a*.csv", "day,n\n1,7\n");
    CHECK_THAT(dir.show("a[1].csv").out, contains("all,1,5"));
    CHECK_THAT(dir.show("a*.csv").out, contains("all,1,7"));
    CHECK_THAT(dir.show("b*.csv").err, contains("no file matches \"b*.csv\""));
    dir.write("folder/a.csv", "day,n\n1,7\n");
    CHECK_THAT(dir.show("folder").err, contains("folder/*.csv"));
}

TEST_CASE("a plain table may be stacked too") {
    const Reports dir;
    dir.write("cases_a.csv", "name,model.r0\nlow,2\n");
    dir.write("cases_b.csv", "model.r0,name\n3,high\n");
    dir.write("s.yaml",
              "cordon: 1\ncases: {file: cases_*.csv, name: name}\nmodel: sird_icu\nhorizon: 5\n");
    REQUIRE(run_cordon({"run", "s.yaml", "--out", "out", "--no-report"}, dir.path()).status == 0);
    CHECK_THAT(read_file(dir / "out/results.csv"), contains("\nlow,") && contains("\nhigh,"));
}

TEST_CASE("a pattern leaves out the results that a run wrote among its files") {
    const Reports dir;
    dir.write("d.csv", "date,new_cases\n2021-03-01,10\n2021-03-02,20\n2021-03-03,40\n");
    dir.write("s.yaml", "cordon: 1\ndata: [{file: '*.csv'}]\n"
                        "model: {plugin: cori, serial_interval: {mean: 3, sd: 2}, window: 1}\n");
    const std::vector<std::string> words{"run", "s.yaml", "--out", ".", "--no-report"};
    REQUIRE(run_cordon(words, dir.path()).status == 0);
    const std::string first = read_file(dir / "results.csv");
    const Exit again = run_cordon(words, dir.path());
    CHECK(again.status == 0);
    CHECK_THAT(again.err, contains("left out the results of an earlier run: results.csv"));
    CHECK(read_file(dir / "results.csv") == first);
    CHECK_THAT(dir.show("res*.csv").out, contains("window_cases"));
}

TEST_CASE("exports of one line list are not counted twice in silence") {
    const Reports dir;
    std::string numbered = "id,date\n";
    std::string bare = "age,date\n";
    for (int id = 1; id <= 9; ++id) {
        const std::string row = std::to_string(id) + ",2021-03-01\n";
        dir.write(id <= 6 ? "id_1.csv" : "id_2.csv", numbered += row);
        dir.write(id <= 6 ? "bare_1.csv" : "bare_2.csv", bare += row);
    }
    CHECK_THAT(dir.show("id_*.csv", {"duplicates=count"}).err, contains("columns: {id: id}"));
    CHECK_THAT(dir.show("id_*.csv", {"duplicates=count", "columns.id=id"}).out,
               contains("2021-03-01,9,"));
    CHECK_THAT(dir.show("bare_*.csv", {"duplicates=count"}).err,
               contains("bare_2.csv repeats 6 of the 6 rows of bare_1.csv"));
    CHECK_THAT(dir.show("bare_2.csv", {"duplicates=count"}).out, contains("2021-03-01,9,"));
}

} // namespace cordon::test
