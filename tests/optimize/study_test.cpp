// What a whole study shows of its stages: labels, further tables, their sizes, and the baseline.
#include "scenario/scenario.hpp"
#include "study/study.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {
namespace {

constexpr const char* closure = R"(
cordon: 1
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 1, severity: 0.5, length: 1}
horizon: 2
metrics: {r: model.r0}
objective: {plugin: formula, minimize: policy.severity}
)";

constexpr const char* mildest =
    "optimize={vary: {policy.severity: {min: 0, max: 1}}, evaluations: 50}";
constexpr const char* four_draws = "uncertainty={samples: 4, draw: {model.r0: {uniform: [2, 3]}}}";

Result result_of(const std::filesystem::path& file, const std::vector<std::string>& changes) {
    std::vector<Assignment> assignments(changes.size());
    std::ranges::transform(changes, assignments.begin(), parse_assignment);
    const Registry registry(std::vector{build_dir() / "lib/cordon/plugins"});
    Context context = make_context(registry, 1, {});
    return run_in_memory(context, load_scenario(file, assignments), Baseline::traced);
}

double first_of(const Table& table, const char* name) {
    REQUIRE(table.find(name) != nullptr);
    return table.find(name)->numbers.at(0);
}

TEST_CASE("The run with no policy meets the row's draws, even where some are of the policy") {
    const TempDir dir;
    const Result result =
        result_of(dir.write("s.yaml", closure),
                  {"uncertainty={samples: 8, draw: {policy.length: {uniform: [1, 2]}, model.r0: "
                   "{uniform: [2, 3]}}}"});
    CHECK(first_of(result.unmitigated.row, "r_q05") == first_of(result.best.row, "r_q05"));
    CHECK(result.unmitigated.row.find("objective") == nullptr);
}

TEST_CASE("Draws from a fit reach the run with no policy, and the best row's trajectory") {
    const auto school = [](const std::string& trajectory) {
        return result_of(source_dir() / "scenarios/boarding_school.yaml",
                         {"optimize=null", "calibrate.evaluations=200", "horizon=10",
                          "uncertainty={samples: 8, draw: fitted}",
                          "output.trajectory=" + trajectory});
    };
    const Result kept = school("true");
    CHECK(first_of(kept.unmitigated.row, "R0_q95") == first_of(kept.best.row, "R0_q95"));
    const Result dropped = school("false");
    REQUIRE(dropped.best.trajectory.find("I_q95") != nullptr);
    CHECK(dropped.best.trajectory.find("I_q95")->numbers ==
          kept.best.trajectory.find("I_q95")->numbers);
}

TEST_CASE("A swept objective is named in a column of its own") {
    const Study study(closure, {"sweep={objective: [fatalities, herd_immunity]}"});
    CHECK(study.column("objective.plugin").texts ==
          std::vector<std::string>{"fatalities", "herd_immunity"});
}

TEST_CASE("A case that does not calibrate shows the value that it ran with") {
    const Study study(closure,
                      {"calibrate={vary: {model.r0: {min: 1, max: 4}}, targets: {r: 2}}",
                       "cases=[{name: met}, {name: given, model.r0: 3, calibrate: null}]"});
    CHECK(study.number("model.r0", 0) == near(2, 1e-12));
    CHECK(study.number("model.r0", 1) == 3);
}

TEST_CASE("An analysis can read a stage's table, and is left out if no row gave one") {
    const std::string reader = "analyses={paths: {plugin: derive, from: optimum, keep: path}}";
    CHECK(Study(closure, {mildest, reader}).table("paths").rows() == 1);
    const Study failed(closure, {mildest, reader, "optimize.subject_to=r < 0"});
    CHECK(failed.exit().status == 1);
    CHECK_THAT(failed.exit().err, contains("analyses.paths is left out"));
}

TEST_CASE("What a study could not give or hold is refused before it runs") {
    using Changes = std::vector<std::string>;
    const std::string many_rows = "sweep={policy.start: {from: 0, to: 1, count: 1e8}}";
    const auto [changes, cause] = GENERATE_COPY(table<Changes, std::string>({
        {Changes{mildest, "analyses={Optimum: derive}"}, "already names a table"},
        {Changes{four_draws, "analyses={a: {plugin: derive, from: sensitivity}}"}, "no table"},
        {Changes{many_rows, "analyses={a: {plugin: derive, from: trajectory}}"},
         "trajectory: true"},
        {Changes{many_rows, "analyses={a: {plugin: rank, minimize: r}}"}, "CORDON_MAX_CELLS"},
        {Changes{many_rows, "output.trajectory=true"}, "CORDON_MAX_CELLS"},
        {Changes{many_rows, four_draws, "uncertainty.keep_draws=true"}, "CORDON_MAX_CELLS"},
        {Changes{"sweep={horizon: [1, 1e6]}", "output.step=0.01"}, "CORDON_MAX_CELLS"},
        {Changes{"sweep={horizon: [1, 1e9]}"}, "CORDON_MAX_HORIZON"},
        {Changes{"sweep={seed: {from: 1, to: 1e7, step: 1}}"}, "CORDON_MAX_CASES"},
        {Changes{"sweep={seed: [1, 2]}", "metrics.seed=1"}, "two columns"},
        {Changes{"start_date=2020-01-01", "calibrate={vary: {model.r0: {min: 1, max: 4}}, targets: "
                                          "{r: 2}, with: {start_date: 2020-02-01}}"},
         "start date of its own"},
    }));
    const Study study(closure, changes);
    INFO(changes.back());
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
    CHECK(!std::filesystem::exists(study.folder() / ".unfinished"));
}

} // namespace
} // namespace cordon::test
