// Each limit, through the program as a user meets it.
#include "core/limits.hpp"
#include "support/catch.hpp"
#include "support/packing.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <map>

namespace cordon::test {
namespace {

/// `pattern` for each number below `count`, which it names as {0}, and the next as {1}.
std::string repeated(const std::string& pattern, int count) {
    std::string text;
    for (int index = 0; index < count; ++index) {
        text += fmt::format(fmt::runtime(pattern), index, index + 1);
    }
    return text;
}

/// A scenario, and the files beside it, that passes under the usual limit but not under `low`.
struct Sample {
    int low;
    std::string scenario;
    Members files{};
};

Exit run_sample(const Sample& sample, const std::string& setting) {
    const TempDir dir;
    dir.write("s.yaml", sample.scenario);
    for (const auto& [name, bytes] : sample.files) {
        dir.write(name, bytes);
    }
    return Process({"env", setting, cordon_program(), "run", "s.yaml", "--no-report"}, dir.path())
        .wait();
}

std::map<std::string, Sample> samples() {
    const std::string model = "model: sird_icu\n";
    const std::string grouped = "horizon: 1\nmodel: {plugin: compartments, groups: [a, b, c], "
                                "initial: {S: 9, I: 1}, flows: {S -> I: 0.1 * S * I}}\n";

    const std::string series = "data: {file: t}\nmodel: policy_dates\n";
    const std::string rows = "day,stringency\n" + repeated("{0},1\n", 50);
    return {
        {"SCENARIO_MB", {1, model + '#' + std::string(1 << 20, '-')}},
        {"VALUES", {20, model + "sweep: {model.r0: [" + repeated("{0}, ", 20) + "]}"}},
        {"KEYS", {3, "model: {plugin: sird_icu, r0: 2, i0: 0.1, gamma: 0.1}"}},
        {"NESTING", {4, model + "metrics: {m: (((((max(I))))))}"}},
        {"SCENARIOS", {2, "extends: a", {{"a", "extends: b"}, {"b", model}}}},
        {"EXPRESSION_DEPTH", {30, model + "metrics: {m: max(I)" + repeated(" + {0}", 40) + '}'}},
        {"TERMS", {10, grouped}},
        {"GROUPS", {2, grouped}},
        {"STATES", {5, grouped}},
        {"HORIZON", {10, model + "horizon: 11"}},
        {"ROWS", {2, model + "sweep: {model.r0: [1, 2, 3]}"}},
        {"CASES",
         {2, model + "sweep: {solver.method: [dop853, dopri5], solver.rtol: [1e-6, 1e-7]}"}},
        {"VARIED", {1, model + "sweep: {model.r0: [1], model.gamma: [0.1]}"}},
        {"TABLE_MB", {1, series, {{"t", "day,stringency\n" + repeated("{0},{0}\n", 50'000)}}}},
        {"UNPACKING",
         {1,
          series,
          {{"t",
            pack({{"t", rows + repeated(std::string(999, ' ') + '\n', 1100)}}, "raw", "gzip")}}}},
        {"CELLS", {100, model + "output: {trajectory: true}"}},
        {"COLUMNS", {1, series, {{"t", rows}}}},
        {"REGIONS", {1, series, {{"t", "day,region,stringency\n0,a,1\n0,b,1\n"}}}},
        {"DAYS", {10, series, {{"t", rows}}}},
    };
}

} // namespace

TEST_CASE("each limit refuses by its name, and gives way when it is raised") {
    const std::map<std::string, Sample> all = samples();
    for (const SizeLimit& limit : limits::all) {
        const std::string variable = limit.variable;
        CAPTURE(variable);
        const Sample& sample = all.at(variable.substr(std::string("CORDON_MAX_").size()));
        const Exit refused = run_sample(sample, fmt::format("{}={}", variable, sample.low));
        CHECK(refused.status == 2);
        CHECK_THAT(refused.err,
                   contains(fmt::format("the limit of {} {}", sample.low, limit.unit)) &&
                       contains("set the environment variable " + variable));
        const Exit passed = run_sample(sample, fmt::format("{}={}", variable, limit.highest));
        CAPTURE(passed.err);
        CHECK(passed.status == 0);
    }
}

TEST_CASE("the manual gives each limit with its value") {
    const std::string page = read_file(source_dir() / "docs/limits.md");
    for (const SizeLimit& limit : limits::all) {
        CHECK_THAT(
            page, contains(fmt::format("| `{}` | {} |", limit.variable, with_commas(limit.usual))));
    }
}

TEST_CASE("a limit's variable that is misspelt or out of range is refused") {
    const Sample plain{0, "model: sird_icu"};
    CHECK_THAT(run_sample(plain, "CORDON_MAX_ROW=5").err,
               contains("Did you mean \"CORDON_MAX_ROWS\""));
    for (const char* value : {"0", "401", "1.5", "many", "-1", "1e400"}) {
        CHECK_THAT(run_sample(plain, std::string("CORDON_MAX_NESTING=") + value).err,
                   contains("a whole number from 1 to 400"));
    }
}

TEST_CASE("the stack holds what the highest limits on depth let through") {
    const std::string brackets = std::string(398, '(') + "max(I)" + std::string(398, ')');
    CHECK(
        run_sample({0, "model: sird_icu\nmetrics: {m: " + brackets + '}'}, "CORDON_MAX_NESTING=400")
            .status == 0);
    const std::string sum = repeated(" + t", 4900);
    for (const std::string& scenario :
         {"model: sird_icu\nmetrics: {m: max(I" + sum + ")}",
          "model: sird_icu\nmetrics:\n" + repeated("  m{0}: m{1}\n", 950) + "  m950: max(I)",
          "model: sird_icu\nanalyses: {a: {plugin: derive, columns: {t: 1, b: peak" + sum + "}}}",
          "horizon: 1\nmodel:\n  plugin: compartments\n  initial: {S: 1}\n  flows: {-> S: p0}\n  "
          "outputs:\n" +
              repeated("    p{0}: p{1}\n", 500) + "    p500: S"}) {
        const Exit exit = run_sample({0, scenario}, "CORDON_MAX_EXPRESSION_DEPTH=5000");
        CAPTURE(scenario.substr(0, 80), exit.err);
        CHECK(exit.status == 0);
    }
}

TEST_CASE("a workbook cannot multiply one long text across a row") {
    const std::string book =
        workbook({{"cases", "<row>" + repeated("<c t='s'><v>0</v></c>", 10'000) + "</row>"}},
                 "<si><t>" + std::string(1 << 20, 'x') + "</t></si>");
    CHECK_THAT(
        run_sample({0, "data: {file: t}\nmodel: waves", {{"t", book}}}, "CORDON_MAX_TABLE_MB=").err,
        contains("CORDON_MAX_TABLE_MB"));
}

} // namespace cordon::test
