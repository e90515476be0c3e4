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

/// Sanitizers reserve terabytes of addresses, and are many times slower.
#ifdef CORDON_SANITIZED
constexpr std::array caps{"--as=unlimited", "--cpu=300"};
#else
constexpr std::array caps{"--as=1000000000", "--cpu=10"};
#endif

Exit run_sample(const Sample& sample, const std::string& setting = "CORDON_MAX_CELLS=") {
    const TempDir dir;
    dir.write("s.yaml", sample.scenario);
    for (const auto& [name, bytes] : sample.files) {
        dir.write(name, bytes);
    }
    return Process({"prlimit", caps[0], caps[1], "env", setting, cordon_program(), "run", "s.yaml",
                    "--no-report", "--threads=2"},
                   dir.path())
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

/// A model with dimensions a, b and so on, of these sizes, and these further settings.
std::string shaped(const std::vector<int>& sizes, const std::string& settings = "") {
    std::string text = "horizon: 1\nmodel: {plugin: compartments, dimensions: {";
    for (char name = 'a'; const int size : sizes) {
        text += name + (": [" + repeated(name + std::string("{0}, "), size) + "], ");
        ++name;
    }
    return text + "}, initial: {X: 9}, flows: {X ->: X}, " + settings + "}\n";
}

/// A fit to daily counts, with these keys in its series and under `calibrate`.
Sample fitted(int days, const std::string& series, const std::string& keys,
              const std::string& rest = "solver: {method: binomial, step: 1}") {
    return {0,
            "model: {plugin: compartments, parameters: {k: 1}, initial: {C: 0}, flows: {-> C: k}}\n"
            "horizon: 1\ndata: {file: t}\ncalibrate: {likelihood: poisson, fit: {rise(C): {column: "
            "n, " +
                series + "}}, " + keys + "}\n" + rest,
            {{"t", "day,n\n" + repeated("{1},1\n", days)}}};
}

/// Short scenarios that would take all the memory, and what their refusals say.
std::vector<std::pair<Sample, std::string>> runaways() {
    const std::string cells = limits::cells.variable;
    const std::string by_chance = "solver: {method: binomial, step: 1}\n";
    const std::string bayes = "method: bayes, vary: {model.parameters.k: {min: 0, max: 2}}, ";
    const std::string curve = "policy: {plugin: free_form, ";
    const std::string search =
        "objective: fatalities\noptimize: {vary: {policy.levels.*: {min: 0, max: 1}}";
    const std::string events = repeated("e{0}: {{day: 1, flows: {{X ->: X / {1}}}}}, ", 2000);
    return {
        {{0, shaped({1}) + by_chance + "uncertainty: {samples: 1e9}"}, cells},
        {{0, shaped({3000}) + by_chance +
                 "uncertainty: {samples: 1e5}\nmetrics: {m: {expression: final(X), by: a}}"},
         cells},
        {fitted(9, "", "particles: 1e8"), "10000000"},
        {fitted(9, "", "particles: 1e7"), cells},
        {fitted(9, "", "particles: 1e5, forecast: 3660"), cells},
        {fitted(9, "", "forecast: 3661"), "3660"},
        {fitted(9, "delay: 10001", ""), "10000"},
        {fitted(9000, "delay: {exponential: [5000]}", ""), cells},
        {fitted(9, "", bayes + "draws: 100001", ""), "100000"},
        {fitted(9, "", bayes + "draws: 1e5",
                "sweep: {model.initial.C: {from: 0, to: 1, count: 1000}}"),
         cells},
        {{0, "model: sird_icu\n" + curve + "pieces: 10001}"}, "10000"},
        {{0, "model: sird_icu\n" + curve + "pieces: 1001}\n" + search + '}'},
         limits::varied.variable},
        {{0, "model: sird_icu\n" + curve + "pieces: 20}\n" + search + ", starts: 1001}"}, "1000"},
        {{0, shaped({5000}, "controls: {c: {by: a}}, outputs: {y: c}") + curve +
                 "pieces: 10000, each: a, control: c, levels: {default: 0}}"},
         limits::terms.variable},
        {{0, shaped(std::vector(9, 2))}, "8 dimensions"},
        {{0, shaped({1000, 1000, 1000})}, limits::states.variable},
        {{0, shaped({1000, 100}, "stages: {X: 100}")}, limits::states.variable},
        {{0, shaped({1000, 100}, "events: {" + events + '}')}, cells},
        {{0,
          shaped({6000}, "contacts: {C: {file: t}}"),
          {{"t", repeated("c{0},", 100'001) + '\n'}}},
         limits::columns.variable},
        {{0,
          "data: {file: t, duplicates: count}\nmodel: waves",
          {{"t", "date\n1700-01-01\n2020-01-01\n"}}},
         limits::days.variable},
        {{0,
          "data: {file: '" + repeated("*/../", 9) + "t'}\nmodel: waves",
          {{"a/t", ""}, {"b/t", ""}, {"c/t", ""}, {"d/t", ""}}},
         "100,000 files"}};
}

} // namespace

TEST_CASE("what would take all the memory is refused at once, with its limit") {
    for (const auto& [sample, refusal] : runaways()) {
        const Exit exit = run_sample(sample);
        CAPTURE(sample.scenario.substr(sample.scenario.size() -
                                       std::min<std::size_t>(sample.scenario.size(), 200)));
        CHECK(exit.status == 2);
        CHECK_THAT(exit.err, contains(refusal));
    }
}

TEST_CASE("an event or a decision that repeats without end fails its row") {
    for (const std::string& scenario :
         {shaped({2}, "events: {e: {day: 0, every: 1e-9, flows: {-> X: 1}}}"),
          std::string("model: sird_icu\npolicy: {plugin: feedback, level: I, every: 1e-9}")}) {
        CHECK_THAT(run_sample({0, scenario}).err, contains("solver.max_switches"));
    }
}

TEST_CASE("many draws or candidates of a model with many parameters fit in memory", "[long]") {
    // 8,192 points of 10,000 values would be 650 MB, and their runs as much again.
    const std::string wide = "horizon: 1\nmodel: {plugin: compartments, initial: {X: 9}, flows: {X "
                             "->: k * X}, parameters: {k: 1, " +
                             repeated("p{0}: 1, ", 9999) + "}}\nmetrics: {left: final(X)}\n";
    for (const char* stage :
         {"uncertainty: {samples: 8192, draw: {model.parameters.k: {uniform: [1, 2]}}}",
          "objective: {plugin: formula, minimize: left}\n"
          "optimize: {evaluations: 41000, vary: {model.parameters.k: {min: 1, max: 2}}}"}) {
        const Exit exit = run_sample({0, wide + stage});
        CAPTURE(stage, exit.err.substr(0, 200));
        CHECK(exit.status == 0);
    }
}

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
