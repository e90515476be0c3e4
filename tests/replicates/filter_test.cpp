// The particle filter, against exact likelihoods and posteriors.
#include "search/statistics.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <boost/math/distributions/poisson.hpp>
#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

/// A column `seen` on days 1, 2 and so on.
std::string counts_in(const TempDir& dir, const std::vector<int>& counts, const char* more = "") {
    std::string text = "day,seen\n";
    for (std::size_t day = 0; day < counts.size(); ++day) {
        text += fmt::format("{},{}\n", day + 1, counts[day]);
    }
    return fmt::format("data=[{{file: {}{}}}]", dir.write("counts.csv", text).string(), more);
}

double poisson_chance(double mean, int count) {
    return mean > 0 ? boost::math::pdf(boost::math::poisson(mean), count) : (count == 0 ? 1 : 0);
}

/// Beyond this, no Poisson count of these tests has a chance that matters.
constexpr int most_arrivals = 120;

/// Of a Poisson report of a Poisson number of arrivals: Neyman's law of type A.
double neyman_chance(double arrivals, int report) {
    double chance = 0;
    for (int count = 0; count < most_arrivals; ++count) {
        chance += poisson_chance(arrivals, count) * poisson_chance(count, report);
    }
    return chance;
}

/// Each day's arrivals are independent, so the likelihood is a product.
constexpr const char* reported_arrivals = R"(
model:
  plugin: compartments
  parameters: {rate: 4}
  initial: {X: 0}
  flows: {-> X: rate * (1 - mitigation)}
horizon: 20
solver: {method: gillespie}
metrics: {total: final(X)}
calibrate: {fit: {rise(X): seen}, likelihood: poisson})";

void check_likelihood(const Study& study, double exact) {
    INFO(study.exit().err);
    CHECK(study.number("log_likelihood_se") < 0.15);
    CHECK(std::abs(study.number("log_likelihood") - exact) < 4 * study.number("log_likelihood_se"));
}

TEST_CASE("the filter's likelihood is unbiased, and it knows its own error") {
    // By the forward algorithm over all the states, the log-likelihood is -56.920810.
    const TempDir dir;
    const Study study(
        R"(
model:
  plugin: compartments
  initial: {S: 195, I: 5, R: 0}
  flows:
    S -> I: 0.6 * S * I / 200
    I -> R: 0.25 * I
horizon: 20
solver: {method: binomial, step: 0.25}
uncertainty: {samples: 1}
calibrate: {fit: {I / 2: seen}, likelihood: poisson, particles: 1000}
sweep: {seed: {from: 1, to: 100, step: 1}})",
        {counts_in(dir,
                   {1, 8, 11, 15, 21, 18, 10, 21, 15, 14, 18, 12, 14, 15, 10, 12, 15, 12, 9, 7},
                   ", readings: [seen]")});
    std::vector<double> ratios;
    for (const double log : study.column("log_likelihood").numbers) {
        ratios.push_back(std::exp(log + 56.920810));
    }
    CHECK(std::abs(search::mean(ratios) - 1) < 4 * search::deviation(ratios) / 10);
    CHECK(search::mean(study.column("log_likelihood_se").numbers) ==
          near(search::deviation(study.column("log_likelihood").numbers), 0.25));
}

TEST_CASE("each count of a stochastic run covers its own days, after a burn-in and over a gap") {
    const TempDir dir;
    const std::string file =
        dir.write("gap.csv", "day,seen\n9,3\n10,6\n11,\n12,0\n13,9\n").string();
    double exact = 0;
    for (const int report : {3, 6, 0, 9}) {
        exact += std::log(neyman_chance(4, report));
    }
    check_likelihood(Study(reported_arrivals, {"data=[{file: " + file + "}]"}), exact);

    const std::string weekly = dir.write("weekly.csv", "day,seen\n14,31\n21,22\n28,35\n").string();
    check_likelihood(
        Study(reported_arrivals,
              {"data=[{file: " + weekly + ", weekly: ending}]", "solver.method=binomial"}),
        std::log(neyman_chance(28, 31) * neyman_chance(28, 22) * neyman_chance(28, 35)));
}

TEST_CASE("the filter follows a delay that is a number, an expression or a distribution") {
    const TempDir dir;
    const std::string file =
        "data=[{file: " + dir.write("late.csv", "day,seen\n2,1\n3,7\n").string() + "}]";
    // Day 2 reports half a day's arrivals.
    const double shifted = std::log(neyman_chance(2, 1) * neyman_chance(4, 7));
    check_likelihood(
        Study(reported_arrivals, {file, "parameters={lag: 1.5}",
                                  "calibrate.fit={rise(X): {column: seen, delay: lag}}"}),
        shifted);
    // With a delay of 1 or 2 days, day 2 reports half of day 1, and day 3 half of days 1 and 2.
    double spread = 0;
    for (int first = 0; first < 30; ++first) {
        for (int second = 0; second < 30; ++second) {
            spread += poisson_chance(4, first) * poisson_chance(4, second) *
                      poisson_chance(first / 2.0, 1) * poisson_chance((first + second) / 2.0, 7);
        }
    }
    check_likelihood(
        Study(reported_arrivals,
              {file, "calibrate.fit={rise(X): {column: seen, delay: {choice: [1, 2]}}}"}),
        std::log(spread));
}

TEST_CASE("under every law, a filter with no chance in it gives the deterministic likelihood") {
    const TempDir dir;
    const std::string data = counts_in(dir, {3, 5, 9, 4}, ", readings: [seen]");
    for (const char* fit : {"{t + 2: {column: seen, likelihood: normal, sd: 2}}",
                            "{t + 2: {column: seen, likelihood: lognormal, sd: rate}}",
                            "{t + 2: {column: seen, likelihood: negative_binomial, k: 3}}",
                            "{t / 5: {column: seen, likelihood: binomial, out_of: 12}}"}) {
        const std::string change = std::string("calibrate.fit=") + fit;
        CHECK(Study(reported_arrivals, {data, change}).number("log_likelihood") ==
              near(Study(reported_arrivals, {data, change, "solver=null"}).number("log_likelihood"),
                   1e-9));
    }
}

TEST_CASE("a report that no particle explains fails the row, which names its day") {
    const TempDir dir;
    const Study study(reported_arrivals,
                      {counts_in(dir, {3, 5, 0, 2}), "calibrate.particles=100",
                       "policy={plugin: lockdown, start: 2, length: 9, severity: 1}"});
    CHECK(study.exit().status == 1);
    CHECK_THAT(study.column("error").texts[0],
               contains("none of the 100 particles can explain \"seen\" on day 4"));
}

TEST_CASE("a report far out in the tail has a finite likelihood, and a warning") {
    const TempDir dir;
    const Study study(reported_arrivals, {counts_in(dir, {3, 900, 2}), "calibrate.particles=1000"});
    CHECK(study.number("log_likelihood") < -1000);
    CHECK_THAT(study.exit().err, contains("Only a few particles explain \"seen\" on day 2"));
}

TEST_CASE("particle MCMC gives the exact posterior and evidence, where a maximum is refused") {
    const std::vector<int> reports{3, 7, 0, 5, 9, 4, 2, 6};
    double evidence = 0;
    double mean = 0;
    double square = 0;
    for (int cell = 0; cell < 200; ++cell) {
        const double rate = (cell + 0.5) / 10;
        double weight = 1.0 / 200;
        for (const int report : reports) {
            weight *= neyman_chance(rate, report);
        }
        evidence += weight;
        mean += weight * rate;
        square += weight * rate * rate;
    }
    mean /= evidence;
    const double spread = std::sqrt(square / evidence - mean * mean);

    const TempDir dir;
    std::vector<std::string> changes{counts_in(dir, reports),
                                     "calibrate.vary={model.parameters.rate: {min: 0, max: 20}}"};
    CHECK_THAT(Study(reported_arrivals, changes).exit().err, contains("Add \"method: bayes\""));
    changes.emplace_back("calibrate.method=bayes");
    const Study study(reported_arrivals, changes);
    CHECK(study.number("fit_converged") == 1);
    CHECK(std::abs(study.number("model.parameters.rate") - mean) < 4 * spread / std::sqrt(400));
    CHECK(study.number("model.parameters.rate_se") == near(spread, 0.1));
    CHECK(std::abs(study.number("log_evidence") - std::log(evidence)) <
          4 * study.number("log_evidence_se"));
}

TEST_CASE("forecasts and policies go on from the filtered states") {
    // The report leaves X on day 5 near 30 and not 20; from there it gains 4 a day.
    double chance = 0;
    double filtered = 0;
    for (int count = 0; count < most_arrivals; ++count) {
        const double weight = poisson_chance(20, count) * poisson_chance(10.0 * count, 310);
        chance += weight;
        filtered += weight * count;
    }
    filtered /= chance;
    const TempDir dir;
    const std::string file = dir.write("one.csv", "day,seen\n5,310\n6,\n7,390\n").string();
    const Study study(
        reported_arrivals,
        {"data=[{file: " + file + ", readings: [seen]}]", "period={to: 5}",
         "calibrate={fit: {10 * X: seen}, likelihood: poisson, forecast: 2, particles: 20000}",
         "policy={plugin: lockdown, start: 10, length: 10, severity: 0.5}",
         "metrics={total: final(X), averted: no_policy(total) - total}",
         "uncertainty={start: filtered, samples: 4000}"});
    INFO(study.exit().err);
    CHECK(study.table("trajectory").find("day")->numbers.front() == 5);
    CHECK(study.number("total") == near(filtered + 5 * 4 + 10 * 2, 0.01));
    CHECK(study.number("averted") == near(20, 0.03));
    CHECK(study.table("forecast_days").find("q50")->numbers.back() ==
          near(10 * (filtered + 8), 0.02));
}

TEST_CASE("a run from filtered states computes its parameters from its own values") {
    const TempDir dir;
    const std::string file = dir.write("one.csv", "day,seen\n5,20\n").string();
    const auto total = [&](const std::string& flow) {
        return Study(reported_arrivals,
                     {"data=[{file: " + file + ", readings: [seen]}]",
                      "model.parameters={base: 2, rate: 2 * base}",
                      "model.flows={-> X: " + flow + '}',
                      "calibrate={fit: {X: seen}, likelihood: poisson, particles: 200}",
                      "uncertainty={start: filtered, samples: 64}",
                      "uncertainty.draw={model.parameters.base: {uniform: [9.999, 10]}}"})
            .number("total");
    };
    // About 20 by day 5, and then 20 a day.
    CHECK(total("rate") == near(20 + 15 * 20, 0.04));
    CHECK(total("rate") == total("2 * base"));
}

TEST_CASE("the shipped stochastic fit of the boarding school converges", "[long]") {
    const Study study("scenarios/boarding_school_stochastic.yaml");
    CHECK(study.number("fit_converged") == 1);
    // One case takes off with the chance 1 - 1 / R0 (Whittle 1955).
    CHECK(std::abs(study.number("takes_off") - (1 - 1 / study.number("R0"))) <
          4 * study.number("takes_off_se"));
}

} // namespace
} // namespace cordon::test
