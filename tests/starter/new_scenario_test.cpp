// `cordon new scenario`: the study that it writes reads the file rightly, and hides no guess.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/sdk/date.hpp>

#include <algorithm>

namespace cordon::test {
namespace {

/// A folder with one file of data, and the scenario `s.yaml` that is started from it.
class Starter {
public:
    explicit Starter(const std::string& table, std::string file = "d.csv")
        : file_(std::move(file)) {
        dir_.write(file_, table);
    }

    Exit start(std::vector<std::string> flags = {}) const {
        flags.insert(flags.begin(), {"new", "scenario", "s", "--from", file_});
        Exit exit = run_cordon(flags, dir_.path());
        std::ranges::replace(exit.out, '\n', ' ');
        return exit;
    }
    std::string text() const { return read_file(dir_ / "s.yaml"); }
    Exit check(const std::string& change = "seed=1") const {
        return run_cordon({"check", "s.yaml", "--set", change}, dir_.path());
    }

    /// The reports that the scenario fits. A quick fit will do to see them.
    std::vector<double> fitted(const std::string& column) const {
        const Study study((dir_ / "s.yaml").string(),
                          {"optimize=null", "uncertainty=null", "calibrate.method=likelihood",
                           "calibrate.evaluations=100", "calibrate.forecast=null"});
        const Table fit = study.table("fit");
        REQUIRE(fit.find(column) != nullptr);
        return fit.find(column)->numbers;
    }

private:
    TempDir dir_;
    std::string file_;
};

/// Rows `gap` days apart from 2024-01-07, each with `cells` after its date.
std::string rows(int gap, const std::vector<double>& values, const std::string& cells = ",") {
    std::string text;
    double date = 19729;
    for (const double value : values) {
        text += format_date(date) + cells + std::to_string(static_cast<int>(value)) + '\n';
        date += gap;
    }
    return text;
}

const std::vector<double> wave{10, 30, 80, 60, 70, 20};

} // namespace

TEST_CASE("A new scenario runs with no warning, and never replaces a file") {
    const TempDir dir;
    const Exit made = run_cordon({"new", "scenario", "it's: #1"}, dir.path());
    CHECK_THAT(made.out, contains(R"( run 'it'\''s: #1.yaml')"));
    const Exit run = run_cordon({"run", "it's: #1.yaml", "--no-report"}, dir.path());
    CHECK((run.status == 0 && run.err.empty() && run.out.starts_with("it's: #1\n")));

    dir.write("mine.yaml", "mine");
    CHECK(run_cordon({"new", "scenario", "mine"}, dir.path()).status == 2);
    CHECK(read_file(dir / "mine.yaml") == "mine");
    CHECK(run_cordon({"new", "scenario", "x", "--population", "9"}, dir.path()).status == 2);
}

TEST_CASE("What the file cannot say is printed, and each run warns until it is given") {
    const Starter starter("date,new_cases\n" + rows(7, wave));
    CHECK_THAT(starter.start().out, contains("week that ends") && contains("is not known"));
    CHECK_THAT(starter.text(), contains("# - The population is not known"));
    CHECK_THAT(starter.check().err, contains("warning: model.parameters.N is only a placeholder") &&
                                        contains("warning: data.0.weekly is only a placeholder"));
    CHECK_THAT(starter.check("model.parameters.N=5e4").err, !contains("parameters.N is only"));
    CHECK_THAT(starter.check("placeholders=null").err, !contains("warning"));
}

TEST_CASE("Weeks, months, levels and line lists reach the fit as the file has them") {
    for (const auto& [table, column] : std::vector<std::pair<std::string, std::string>>{
             {"week_start,cases\n" + rows(7, wave), "new_cases"},
             {"Meldetag,in_bed\n" + rows(1, wave), "in_bed"},
             {"date,deaths_ward\n" + rows(31, wave), "deaths_ward"},
             {"date,cumulative_cases\n" + rows(1, {0, 10, 40, 120, 180, 250, 270}),
              "new_cumulative_cases"}}) {
        CAPTURE(table);
        const Starter starter(table);
        REQUIRE(starter.start({"--population", "1e6"}).status == 0);
        CHECK(starter.check().status == 0);
        const std::vector<double> fitted = starter.fitted(column);
        CHECK(std::ranges::equal(fitted, wave,
                                 [](double a, double b) { return a == near(b, 1e-12); }));
    }
    const Starter list(
        "born,onset,age\n1980-01-01,2024-01-01,44\n1990-05-05,2024-01-02,33\n"
        "1990-05-06,2024-01-02,33\n2000-02-02,2024-01-04,23\n2001-01-01,2024-01-05,23\n");
    CHECK_THAT(list.start().out, contains("Each row is one case") && contains("\"onset\""));
    CHECK(list.fitted("new_cases") == std::vector<double>{1, 2, 0, 1, 1});
    CHECK(Starter("date,new_cases\n2024-01-01,\n2024-01-02,\n2024-01-03,\n2024-01-04,\n")
              .start()
              .status == 2);
}

TEST_CASE("A doubt about the data is asked, and the answer that is offered settles it") {
    const Starter rising("date,flu\n" + rows(7, {10, 20, 40, 70, 110, 160, 220}));
    CHECK_THAT(rising.start().err, contains("--set 'cumulative=[flu]'"));
    REQUIRE(rising.start({"--set", "cumulative=[flu]"}).status == 0);
    CHECK(rising.fitted("new_flu").back() == near(60, 1e-12));

    const Starter columns("date,flu,rsv\n" + rows(1, wave, ",5,"));
    CHECK_THAT(columns.start().err, contains(R"(--column NAME: "flu", "rsv")"));
    CHECK_THAT(columns.start({"--column", "rsv", "--population", "100"}).err,
               contains("more than the population"));
    REQUIRE(columns.start({"--column", "rsv"}).status == 0);
    CHECK(columns.fitted("rsv") == wave);
}

TEST_CASE("More cases than people are fitted with waning immunity") {
    const Starter starter("date,new_cases\n" + rows(7, wave));
    CHECK_THAT(starter.start({"--population", "200"}).err, contains("--immunity DAYS"));
    CHECK(starter.start({"--population", "200", "--immunity", "0"}).status == 2);
    REQUIRE(starter.start({"--population", "200", "--immunity", "10"}).status == 0);
    CHECK_THAT(starter.text(), contains("R -> S: R / immunity") && contains("immunity: 10"));
    CHECK(starter.fitted("new_cases").size() == wave.size());
}

TEST_CASE("Numbered days are said to be days, and no delay drops their reports") {
    const Starter starter("day,new_deaths\n2,10\n3,30\n4,80\n5,60\n6,70\n7,20\n");
    CHECK_THAT(starter.start().out, contains("The times 2 to 7 are days"));
    CHECK(starter.fitted("new_deaths") == wave);
}

TEST_CASE("The names of files, columns and regions stay text") {
    const Starter starter("date,region,@TODAY@ #n: [x]\n" + rows(1, {1, 2, 1, 2, 1, 2}, ",A,") +
                              rows(1, wave, ",\"null, {B}\","),
                          "a: 'b' #c.csv");
    CHECK_THAT(starter.start({"--population", "1e6"}).err, contains("--region NAME"));
    CHECK_THAT(starter.start().out, contains(R"("null, {B}", which has the highest counts)"));
    CHECK(starter.fitted("@TODAY@ #n: [x]") == wave);
}

TEST_CASE("A scenario in another folder finds its data") {
    const TempDir dir;
    dir.write("data/d.csv", "date,new_cases\n" + rows(1, wave));
    dir.write("studies/other", "");
    REQUIRE(
        run_cordon({"new", "scenario", "studies/s", "--from", "data/d.csv"}, dir.path()).status ==
        0);
    CHECK(run_cordon({"check", "s.yaml"}, dir / "studies").status == 0);
}

} // namespace cordon::test
