// Priors and posteriors as a scenario asks for them, on a model whose answers are known.
#include "folder/workspace.hpp"

#include <numbers>
#include <thread>

namespace cordon::test {
namespace {

/// Four readings of a constant, with a mean of 5.5, which they fix to a standard error of 1.
struct Readings : Workspace {
    Readings()
        : Workspace(R"(
data: [{file: d.csv}]
parameters: {centre: 3, spread: 0.5}
model:
  plugin: compartments
  parameters: {m: 1, idle: 1}
  series: {r: {steps: [{day: 0, level: 1}, {day: 10, level: 1}, {day: 20, level: 1}]}}
  initial: {X: 1}
  flows: {X ->: 0 * idle * r}
horizon: 5
metrics: {twice: 2 * m}
calibrate:
  method: bayes
  fit: {m * X: {column: y, sd: 2}}
  vary:
    model.parameters.m: {min: -20, max: 20, prior: {normal: [centre, spread]}}
)") {
        write("d.csv", "day,y\n1,4\n2,6\n3,5\n4,7\n");
    }
    Study study(const std::vector<std::string>& changes = {}) const {
        return Study(*this / "s.yaml", changes);
    }
    Study varying(const std::string& vary, std::vector<std::string> changes = {}) const {
        changes.push_back("calibrate.vary={" + vary + "}");
        return study(changes);
    }
};

const std::string level = "model.parameters.m";

/// Of the readings, at their mean.
const double top_log_likelihood = -2 * std::log(8 * std::numbers::pi) - 5.0 / 8;

TEST_CASE("A swept prior gives each row its own posterior, and its own mode") {
    const std::string method = GENERATE("bayes", "likelihood");
    const Study study =
        Readings().study({"sweep={parameters.spread: [0.5, 1]}", "calibrate.method=" + method});
    CHECK(study.number(level, 0) == near(3.5, 0, 0.04));
    CHECK(study.number(level, 1) == near(4.25, 0, 0.06));
    CHECK(study.number(level + "_se", 1) == near(std::sqrt(0.5), 0.06));
    if (method == "bayes") {
        CHECK(study.number("log_evidence", 1) ==
              near(top_log_likelihood - std::log(2) / 2 - 2.5 * 2.5 / 4, 0, 0.03));
    }
}

TEST_CASE("A prior's numbers may be fitted values") {
    const std::string vary = level +
                             ": {min: -20, max: 20, prior: {normal: [centre, 1]}}, "
                             "parameters.centre: {min: -20, max: 20, prior: {normal: [0, 1]}}";
    const Study study = Readings().varying(vary);
    CHECK(study.number(level) == near(5.5 * 2 / 3, 0, 0.08));
    CHECK(study.number("parameters.centre") == near(5.5 / 3, 0, 0.08));
    CHECK_THAT(Readings().varying(vary, {"calibrate.method=likelihood"}).exit().err,
               contains("method: bayes"));
}

TEST_CASE("A random walk starts from its first item's own entry, and untaught values are named") {
    const Study study = Readings().varying(
        "model.series.r.steps.*.level: {min: -50, max: 50, prior: {random_walk: spread}}, "
        "model.series.r.steps.0.level: {min: -50, max: 50, prior: {normal: [2, 1]}}");
    CHECK(study.number("model.series.r.steps.2.level") == near(2, 0, 0.12));
    CHECK(study.number("model.series.r.steps.2.level_se") == near(std::sqrt(1.5), 0.07));
    CHECK_THAT(study.exit().err,
               contains("taught next to nothing about model.series.r.steps.1.level"));
}

TEST_CASE("A posterior with two modes shows both") {
    const Study study = Readings().varying(level + ": {min: -5, max: 5}",
                                           {"calibrate.fit={m^2 * X: {column: y, sd: 1}}"});
    const Table modes = study.table("fit_modes");
    REQUIRE(modes.rows() == 2);
    CHECK(modes.find("share")->numbers[1] == near(0.5, 0, 0.04));
    CHECK(modes.find("value")->numbers[0] * modes.find("value")->numbers[1] == near(-5.5, 0.03));
    CHECK_THAT(study.exit().err, contains("The posterior has 2 modes"));
    CHECK_THAT(study.exit().err, contains("worse than any draw"));
}

TEST_CASE("A noise that is left unsaid is sampled, under a prior that the run states") {
    const Study study = Readings().varying(level + ": {min: 5.5, max: 5.5}",
                                           {"calibrate.fit={m * X: y}", "calibrate.draws=1000"});
    const Table draws = study.table("posterior");
    REQUIRE(draws.rows() == 1000);
    // The sum of squares, 5, over the variance is chi-squared with 4 degrees of freedom.
    CHECK(study.table("fit_values").find("median")->numbers.at(1) ==
          near(std::sqrt(5 / 3.3567), 0.05));
    CHECK(draws.find("noise.y.sd") != nullptr);
    CHECK_THAT(study.exit().err,
               contains("noise.y.sd is sampled under a prior that is flat in its logarithm"));
}

TEST_CASE("With every value held fixed, a fit gives the log-likelihood") {
    const std::string method = GENERATE("bayes", "likelihood");
    const Study study =
        Readings().study({"calibrate.vary=null", level + "=5.5", "calibrate.method=" + method});
    CHECK(study.number(method == "bayes" ? "log_evidence" : "log_likelihood") ==
          near(top_log_likelihood, 1e-9));
}

TEST_CASE("A bound or a prior that fights the data gets a warning") {
    const auto [entry, warning] = GENERATE(table<std::string, std::string>(
        {{"{min: 0, max: 5}", "presses on its max, 5"},
         {"{min: -20, max: 20, prior: {normal: [-10, 1]}}", "data and the prior disagree"},
         {"{min: 2, max: 20, prior: {normal: [0, 1]}}", "cut off most of a prior"}}));
    CHECK_THAT(Readings().varying(level + ": " + entry).exit().err, contains(warning));
}

TEST_CASE("Priors that cannot be meant are refused at their line") {
    const auto [prior, cause] = GENERATE(table<std::string, std::string>(
        {{"{normal: [50, 2]}", "lies outside its bounds"},
         {"{uniform: [-2, 0]}", "lies outside its bounds"},
         {"{normal: [5, 0]}", "sd must be above 0"},
         {"{exponential: {rate: 5}}", "{mean: 1/5}"},
         {"{random_walk: 0.1}", "this is one value"},
         {"{normal: [model.parameters.m, 1]}", "depends on that value itself"},
         {"{normel: [5, 1]}", "\"normal\""},
         {"normal", "one distribution"}}));
    const Readings folder;
    folder.replace("s.yaml", "min: -20, max: 20, prior: {normal: [centre, spread]}",
                   "min: 0, max: 10, prior: " + prior);
    const Exit exit = folder.cordon({"check", "s.yaml"});
    CHECK(exit.status == 2);
    CHECK_THAT(exit.err, contains("s.yaml:16:") && contains(cause));
}

TEST_CASE("A fit that is stopped goes on from its checkpoint, to the same bytes") {
    const Readings folder;
    std::stop_source source;
    JobSettings settings = Workspace::settings();
    settings.stop = source.get_token();
    settings.status = [&](const std::string& /*status*/) {
        if (folder.has("out/.unfinished/fits")) {
            source.request_stop();
        } else {
            // A checkpoint is kept once the fit has lasted half a second.
            std::this_thread::sleep_for(std::chrono::milliseconds(510));
        }
    };
    REQUIRE_THROWS_AS(folder.job(settings).run({folder / "out", false}), Cancelled);
    std::string heard;
    settings = Workspace::settings();
    settings.threads = 3;
    settings.notify = [&](const Note& note) { heard += note.text; };
    folder.job(settings).run({folder / "out", false});
    CHECK_THAT(heard, contains("resuming a fit"));
    CHECK(folder.is_whole("out"));
    CHECK(folder.read("out/posterior.csv") == folder.read("plain/posterior.csv"));
    CHECK(!folder.has("out/.unfinished/fits"));
}

} // namespace
} // namespace cordon::test
