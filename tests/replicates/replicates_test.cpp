// Studies over the replicates of a stochastic run.
#include "search/statistics.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cmath>

namespace cordon::test {
namespace {

/// The exact law of its size has a mean of 38.343 and an sd of 38.602, and 51.989% are minor.
constexpr const char* small_outbreak = R"(
model:
  plugin: compartments
  parameters: {beta: 0.2, gamma: 0.1}
  initial: {S: 99, I: 1, R: 0}
  flows:
    S -> I: beta * (1 - mitigation) * S * I / 100
    I -> R: gamma * I
horizon: 400
solver: {method: gillespie}
metrics: {size: 100 - final(S), minor: size <= 20})";

/// The arrivals are Poisson, with a mean of 10 rate (1 - severity).
constexpr const char* arrivals = R"(
model:
  plugin: compartments
  parameters: {rate: 1}
  initial: {X: 0}
  flows: {-> X: rate * (1 - mitigation)}
horizon: 10
solver: {method: gillespie}
policy: {plugin: lockdown, start: 0, length: 10, severity: 0}
metrics: {count: final(X), none: count == 0})";

std::vector<double> drawn(const Study& study, const char* column) {
    return study.table("draws").find(column)->numbers;
}

TEST_CASE("a stochastic run has 256 replicates, and each mean has its Monte Carlo error") {
    const Study plain(small_outbreak);
    const Study kept(small_outbreak, {"uncertainty.keep_draws=true"});
    const std::vector<double> sizes = drawn(kept, "size");
    CHECK(sizes.size() == 256);
    CHECK(plain.number("size") == search::mean(sizes));
    CHECK(plain.number("size_se") == near(38.602 / 16, 0.1));
    CHECK(std::abs(plain.number("size") - 38.343) < 4 * plain.number("size_se"));
    CHECK(plain.number("minor_se") == near(0.5 / 16, 0.02));
}

TEST_CASE("a replicate that is run alone has the values, the result and the path that it had") {
    const std::vector<std::string> common{"uncertainty={samples: 8, keep_draws: true, draw: "
                                          "{model.parameters.rate: {uniform: [5, 9]}}}"};
    const Study all(arrivals, common);
    const Study one(arrivals, {common[0], "uncertainty.replicate=3"});
    CHECK(drawn(one, "draw") == std::vector<double>{3});
    CHECK(drawn(one, "model.parameters.rate")[0] == drawn(all, "model.parameters.rate")[2]);
    CHECK(one.number("count") == drawn(all, "count")[2]);
    CHECK(one.table("trajectory").find("X")->numbers ==
          all.table("trajectory").find("X_draw3")->numbers);
    CHECK(one.column("count_se").is_empty(0));
    CHECK_THAT(Study(arrivals, {common[0], "uncertainty.replicate=9"}).exit().err,
               contains("there is no replicate 9 among 8 samples"));
}

TEST_CASE("rows meet the same streams, on any number of threads") {
    const Study study(small_outbreak, {"policy={plugin: lockdown, start: 500, length: 1}",
                                       "uncertainty.samples=2000",
                                       "sweep={policy.severity: [0.1, 0.9]}", "--threads=2"});
    const Study alone(small_outbreak, {"uncertainty.samples=2000", "--threads=1"});
    CHECK(study.number("size", 0) == alone.number("size"));
    CHECK(study.number("size", 1) == alone.number("size"));
}

TEST_CASE("replicates without draws serve the stochastic rows of a study, and need one") {
    const Study mixed(arrivals,
                      {"uncertainty.samples=1000", "sweep={solver.method: [dop853, gillespie]}"});
    CHECK(mixed.number("count", 0) == near(10, 1e-9));
    CHECK(mixed.column("count_se").is_empty(0));
    CHECK(mixed.number("count_se", 1) == near(0.1, 0.1));
    CHECK_THAT(Study(arrivals, {"uncertainty.samples=1000", "solver.method=dop853"}).exit().err,
               contains("uncertainty needs \"draw\", unless the run is stochastic"));
}

TEST_CASE("outcomes are said to split only where outbreaks both die out and take off") {
    const Study split(small_outbreak, {"--report"});
    CHECK_THAT(read_file(split.folder() / "report.html"), contains("The outcomes split in two"));
    CHECK_THAT(split.exit().err, contains("\"size\" averages"));
    for (const char* change :
         {"model.parameters.beta=0.07", "model.initial={S: 85, I: 15, R: 0}"}) {
        CHECK_THAT(Study(small_outbreak, {change}).exit().err, !contains("split"));
    }
}

TEST_CASE("a report compares with no policy only beyond the noise, and not what is relative") {
    const auto page = [](const char* severity) {
        const Study study(arrivals, {severity, "metrics.averted=no_policy(count) - count",
                                     "metrics.twice=2 * averted", "--report"});
        return read_file(study.folder() / "report.html");
    };
    CHECK_THAT(page("policy.severity=0.01"), !contains("Compared with no policy"));
    CHECK_THAT(page("policy.severity=0.5"), contains("the measures lower count from") &&
                                                !contains("raise averted") &&
                                                !contains("raise twice"));
}

TEST_CASE("chance has a share of the variance among the Sobol' indices") {
    // The count's mean is uniform from 4 to 16: a variance of 12, beside the Poisson's mean of 10.
    const Study study(arrivals, {"uncertainty={sensitivity: true, samples: 8192, draw: "
                                 "{model.parameters.rate: {uniform: [0.4, 1.6]}}}"});
    const Table indices = study.table("sensitivity");
    CHECK(indices.find("path")->texts[1] == "replicate");
    CHECK(indices.find("first")->numbers[0] == near(12.0 / 22, 0.1));
    CHECK(indices.find("total")->numbers[1] == near(10.0 / 22, 0.1));
}

TEST_CASE("a search meets a chance constraint, and reports its optimum on fresh replicates") {
    // Nobody comes with the chance exp(-10 (1 - severity)), which is a half at a severity of
    // 0.9307.
    const std::vector<std::string> search{
        "objective={plugin: formula, minimize: policy.severity}", "uncertainty.samples=1000",
        "optimize={vary: {policy.severity: {min: 0, max: 1}}, evaluations: 100}"};
    std::vector<std::string> changes = search;
    changes.emplace_back("optimize.subject_to=['none - 3 * none_se >= 50%']");
    const Study found(arrivals, changes);
    const double severity = found.number("policy.severity");
    CHECK(severity > 0.9307);
    CHECK(severity < 0.95);
    CHECK_THAT(found.exit().err, !contains("misses"));
    const Study again(arrivals, {"policy.severity=" + to_text(severity), search[1]});
    CHECK(found.number("none") == again.number("none"));

    // With few replicates and no margin, about every other optimum owes its place to luck.
    changes.back() = "optimize.subject_to=['none >= 50%']";
    changes.insert(changes.end(),
                   {"uncertainty.samples=50", "sweep={seed: [1, 2, 3, 4, 5, 6, 7, 8]}"});
    const Study lucky(arrivals, changes);
    CHECK(std::ranges::min(lucky.column("none").numbers) < 0.5);
    CHECK_THAT(lucky.exit().err, contains("On fresh replicates some optima miss"));
    CHECK_THAT(lucky.exit().err, contains("leave a margin") && !contains("had not converged"));

    changes[search.size()] = "optimize.subject_to=['none - 0.01 * none_se >= 50%']";
    const std::vector<double>& shares = lucky.column("none").numbers;
    changes.back() =
        "seed=" + std::to_string(std::ranges::min_element(shares) - shares.begin() + 1);
    const Study thin(arrivals, changes);
    CHECK_THAT(thin.exit().err, contains("outran its margin") && !contains("leave a margin") &&
                                    contains("none_se = 0.0"));
}

TEST_CASE("targets are refused in a stochastic run, and met by the deterministic model") {
    const std::string calibrate =
        "calibrate={targets: {final(X): 30}, vary: {model.parameters.rate: {min: 0, max: 9}}}";
    CHECK_THAT(Study(arrivals, {calibrate}).exit().err,
               contains("with: {solver: {method: dop853}}"));
    const Study study(arrivals, {calibrate, "solver={method: binomial, step: 0.5}",
                                 "calibrate.with={solver: {method: dop853}}"});
    CHECK(study.number("model.parameters.rate") == near(3, 1e-5));
    CHECK(study.number("count_se") > 0);
}

TEST_CASE("a city's totals follow its groups in a stochastic run") {
    const std::string everybody = "S + E + Ip + Ia + Ips + Ims + Iss + H + ICU + REp + REc + D";
    const Study study("scenarios/toulouse.yaml",
                      {"solver={method: binomial}", "uncertainty.samples=16", "horizon=30",
                       "model.seed_exposed=20000.5", "policy=null",
                       "metrics={all: final(" + everybody + "), ill: final(I)}"});
    const Study mean("scenarios/toulouse.yaml",
                     {"horizon=30", "model.seed_exposed=20000.5", "policy=null",
                      "metrics={all: 'at(S + E, 0)', ill: final(I)}"});
    CHECK(study.number("all") == near(mean.number("all"), 1e-6));
    CHECK(study.number("ill") == near(mean.number("ill"), 0.01));
    CHECK(study.number("ill_se") > 0);
}

TEST_CASE("the shipped trigger ends an outbreak with a chance of 90%", "[long]") {
    const Study study("scenarios/end_an_outbreak.yaml");
    CHECK(study.exit().status == 0);
    CHECK(study.number("converged") == 1);
    CHECK(study.number("ended") >= 0.9);
    CHECK(study.number("ended") < 0.94);
}

} // namespace
} // namespace cordon::test
