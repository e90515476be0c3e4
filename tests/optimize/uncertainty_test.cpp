#include "support/catch.hpp"
#include "support/program.hpp"

#include <algorithm>

namespace cordon::test {
namespace {

/// The metric `x` is the drawn value itself.
constexpr const char* echo = R"(
cordon: 1
model: {plugin: sird_icu}
policy: {plugin: lockdown, start: 1, severity: 0.5, length: 1}
horizon: 2
metrics: {x: policy.length}
uncertainty:
  samples: 1024
  draw: {policy.length: {uniform: [0, 10]}}
)";

std::string drawing(const std::string& law) {
    return "uncertainty.draw={policy.length: " + law + "}";
}

TEST_CASE("Every way to write a law gives its mean and its upper quantile") {
    constexpr double z = 1.6448536;
    const auto [law, mean, upper] = GENERATE_COPY(table<std::string, double, double>({
        {"{uniform: {min: 2, max: 4}}", 3, 3.9},
        {"{normal: [10, 2]}", 10, 10 + 2 * z},
        {"{normal: {mean: 10, cv: 5%}}", 10, 10 + 0.5 * z},
        {"{lognormal: [1, 0.2]}", std::exp(1.02), std::exp(1 + 0.2 * z)},
        {"{gamma: [1, 3]}", 3, 3 * std::log(20)},
        {"{gamma: {mean: 3, sd: 3}}", 3, 3 * std::log(20)},
        {"{beta: [2, 1]}", 2.0 / 3, std::sqrt(0.95)},
        {"{triangular: [0, 3, 3]}", 2, 3 * std::sqrt(0.95)},
        {"{choice: [1, 2, 6, 7]}", 4, 7},
        {"{choice: {values: [1, 5], weights: [3, 1]}}", 2, 5},
    }));
    const Study study(echo, {drawing(law)});
    INFO(law);
    CHECK(study.number("x") == near(mean, 5e-3));
    CHECK(study.number("x_q95") == near(upper, 1e-2));
}

TEST_CASE("A tail outside the parameter's range is cut off, with a warning") {
    const Study study(echo, {drawing("{normal: [1, 1]}")});
    // The mean of a normal law cut off one deviation below its centre.
    CHECK(study.number("x") == near(1 + 0.24197072 / 0.84134475, 2e-3));
    CHECK_THAT(study.exit().err, contains("16% of its law lies outside"));
}

TEST_CASE("Every row meets the same draws, which can be kept") {
    const Study study(echo, {"sweep={model.r0: [2, 3]}", "uncertainty.samples=4",
                             "uncertainty.keep_draws=true", "uncertainty.quantiles=[0.975]"});
    CHECK(study.number("x_q975", 0) == study.number("x_q975", 1));
    const std::vector<double> drawn = study.table("draws").find("x")->numbers;
    REQUIRE(drawn.size() == 8);
    CHECK(std::equal(drawn.begin(), drawn.begin() + 4, drawn.begin() + 4));
    CHECK(study.number("x") == near((drawn[0] + drawn[1] + drawn[2] + drawn[3]) / 4, 1e-14));
}

TEST_CASE("The statistic decides the optimum") {
    // The loss (x - s)^2, with x = 10 u^2 for a uniform u. Its mean is least at the mean of x; its
    // 90% quantile, at the middle of the shortest stretch that holds 90% of x, which is [0, 8.1].
    const auto [statistic, column, best] = GENERATE(table<std::string, std::string, double>(
        {{"mean", "objective", 10.0 / 3},
         {"{quantile: 0.9}", "objective_q90", 4.05},
         {"{tail_mean: 0.9999}", "objective_tail9999", 5}}));
    const Study study(
        echo,
        {"uncertainty.statistic=" + statistic, "optimize={vary: {policy.start: {min: 0, max: 10}}}",
         "objective={plugin: formula, minimize: (policy.length^2 / 10 - policy.start)^2}"});
    CHECK(study.number("policy.start") == near(best, 5e-3));
    CHECK(study.number(column) < study.number("worst_nearby"));
}

TEST_CASE("A constraint may name a mean, a quantile or a probability") {
    const auto [constraint, least] =
        GENERATE(table<std::string, double>({{"policy.start >= x", 5},
                                             {"policy.start >= x_q95", 9.5},
                                             {"x_q95 - x_q05 <= policy.start", 9},
                                             {"late <= 25%", 7.5}}));
    const Study study(
        echo,
        {"metrics.late=x > policy.start", "objective={plugin: formula, minimize: policy.start}",
         "optimize={vary: {policy.start: {min: 0, max: 10}}, subject_to: '" + constraint + "'}"});
    CHECK(study.number("policy.start") == near(least, 3e-3));
}

TEST_CASE("Trajectories get bands, here of a decay whose quantiles are known") {
    const Study study(echo,
                      {"policy={plugin: lockdown, start: 0, severity: 1, length: 20}", "horizon=10",
                       "uncertainty.draw={model.gamma: {uniform: [0.1, 0.2]}}"});
    const Table bands = study.table("trajectory");
    const auto share_left = [&](const char* name) {
        return bands.find(name)->numbers[10] / bands.find("I")->numbers[0];
    };
    CHECK(share_left("I") == near(std::exp(-1) - std::exp(-2), 1e-3));
    CHECK(share_left("I_q05") == near(std::exp(-1.95), 5e-3));
    CHECK(share_left("I_q95") == near(std::exp(-1.05), 5e-3));
}

TEST_CASE("Sensitivity gives each metric's shares of variance") {
    // For a product of two uniform values from 0, each explains 3/7 alone and 4/7 in all.
    const Study study(
        echo,
        {"metrics.product=policy.length * policy.start", "uncertainty.sensitivity=true",
         "uncertainty.draw={policy.length: {uniform: [0, 10]}, policy.start: {uniform: [0, 3]}}"});
    const Table table = study.table("sensitivity");
    CHECK(table.find("metric")->texts == std::vector<std::string>{"x", "x", "product", "product"});
    const std::vector first{1.0, 0.0, 3.0 / 7, 3.0 / 7};
    const std::vector total{1.0, 0.0, 4.0 / 7, 4.0 / 7};
    for (std::size_t row = 0; row < first.size(); ++row) {
        CHECK(table.find("first")->numbers[row] == near(first[row], 0, 0.01));
        CHECK(table.find("total")->numbers[row] == near(total[row], 0, 0.01));
        CHECK(table.find("total_lower")->numbers[row] <= total[row]);
        CHECK(table.find("total_upper")->numbers[row] >= total[row]);
    }
}

TEST_CASE("Draws from a fit have its standard errors, and are independent of the other draws") {
    const Study study(
        "scenarios/boarding_school.yaml",
        {"optimize=null",
         "uncertainty={samples: 1024, draw: {fitted: true, policy.severity: {uniform: [0, 1]}}}",
         "metrics={gamma: model.parameters.gamma, mixed: model.parameters.gamma * (policy.severity "
         "- 0.5)}",
         "objective=null"});
    const double error = study.number("model.parameters.gamma_se");
    CHECK(study.number("gamma") == near(study.number("model.parameters.gamma"), 1e-3));
    CHECK(study.number("gamma_q95") - study.number("gamma_q05") ==
          near(2 * 1.6448536 * error, 0.03));
    CHECK(study.number("mixed") == near(0, 0, 0.01 * error));
}

TEST_CASE("A metric that some draw leaves undefined has no summary") {
    const Study study(echo, {"metrics.root=sqrt(x - 1)"});
    CHECK(study.column("root").is_empty(0));
    CHECK(study.column("root_q95").is_empty(0));
    CHECK_THAT(study.exit().err, contains("\"root\" is left empty"));
}

TEST_CASE("An objective named like a metric has one column among the draws") {
    const Study study(echo, {"objectives={x: {plugin: formula, minimize: 2 * policy.length}}",
                             "uncertainty.samples=4", "uncertainty.keep_draws=true"});
    const Table draws = study.table("draws");
    REQUIRE(draws.columns.size() == 3);
    CHECK(draws.find("draw")->numbers == std::vector<double>{1, 2, 3, 4});
    CHECK(draws.find("x")->numbers[0] == 2 * draws.find("policy.length")->numbers[0]);
}

TEST_CASE("One failed draw fails its row, and is named") {
    const Study study(echo, {"solver={method: euler, step: 1}",
                             "uncertainty.draw={model.gamma: {choice: [0.1, 1e6]}}"});
    CHECK(study.exit().status == 1);
    CHECK_THAT(study.column("error").texts[0],
               contains("512 of 1024 draws failed, the first with model.gamma = 1000000"));
}

TEST_CASE("Chaigneau's Figure 7 gives the recomputed levels and deaths") {
    const Study study("scenarios/papers/chaigneau_figure_7.yaml");
    CHECK(study.number("policy.levels.0", 0) == near(0.504, 0, 5e-4));
    CHECK(study.number("deaths_percent", 0) == near(0.357, 0, 5e-4));
    CHECK(study.number("policy.levels.0", 1) == near(0.398, 0, 5e-4));
    CHECK(study.number("deaths_percent", 1) == near(0.366, 0, 5e-4));
}

TEST_CASE("With R0 uncertain by 5%, the robust ladder beats the one on the cliff") {
    const Study study("scenarios/robust_ladder.yaml",
                      {"uncertainty.samples=32", "optimize.evaluations=2000"});
    for (const char* level : {"policy.levels.0", "policy.levels.1"}) {
        CHECK(study.number(level, 1) == near(study.number(level, 0), 1e-3));
    }
    CHECK(study.number("fragile", 0) == 1);
    CHECK(study.number("fragile", 2) == 0);
    CHECK(study.number("objective", 2) < 0.9 * study.number("objective", 1));
    CHECK(study.number("objective_q95", 2) < 0.9 * study.number("objective_q95", 1));
}

TEST_CASE("A faulty uncertainty block is refused with its cause") {
    const auto [change, cause] = GENERATE(table<std::string, std::string>({
        {drawing("[1, 2]"), "needs one law"},
        {drawing("{gaussian: [1, 2]}"), "normal"},
        {drawing("{uniform: [3, 2]}"), "min must be below max"},
        {drawing("{uniform: [-1, 9]}"), "10% of its law lies outside"},
        {drawing("{normal: [-1, 1]}"), "84% of its law lies outside"},
        {drawing("{normal: {mean: 2.5, sd: 5%}}"), "cv: 5%"},
        {drawing("{normal: [2, 0]}"), "above 0"},
        {drawing("{triangular: [1, 2]}"), "takes 3 numbers"},
        {drawing("{beta: {mean: 0.5, sd: 0.6}}"), "no such beta law"},
        {drawing("{lognormal: [66e6, 1e6]}"), "too extreme"},
        {drawing("{choice: [a, b]}"), "sweep"},
        {drawing("{choice: [1, 2, -1]}"), "policy.length"},
        {drawing("{choice: {values: [1, 2], weights: [1]}}"), "a weight for each"},
        {"uncertainty.draw=fitted", "no fit to draw from"},
        {"uncertainty.samples=1e9", "CORDON_MAX_CELLS"},
        {"uncertainty.statistic=worst", "not a statistic"},
        {"uncertainty.statistic={tail_mean: 0.1}", "tail_mean: 0.9"},
        {"uncertainty.quantiles=[5, 95]", "between 0 and 1"},
        {"metrics.x_q05=max(I)", "another name"},
        {"sweep={policy.length: [1, 2]}", "is swept, but also varied"},
        {"sweep={policy.length: [1, null]}", "is swept, but also varied"},
        {"cases=[{policy.length: 1}]", "is set by a case, but also varied"},
    }));
    const Study study(echo, {change});
    INFO(change);
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause));
}

} // namespace
} // namespace cordon::test
