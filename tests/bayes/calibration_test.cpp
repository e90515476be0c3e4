// Simulation-based calibration: Talts, Betancourt, Simpson, Vehtari and Gelman (2018). If the truth
// is drawn from the prior and the data from the truth, the truth's rank among the draws is uniform.
#include "search/random.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace cordon::test {
namespace {

constexpr double dispersion = 10;

/// By inverting the distribution function, whose terms follow one from another.
int negative_binomial(search::Random& random, double mean) {
    const double odds = mean / (mean + dispersion);
    double chance = std::pow(1 - odds, dispersion);
    double left = random.uniform();
    int count = 0;
    for (; (left -= chance) > 0; ++count) {
        chance *= odds * (count + dispersion) / (count + 1);
    }
    return count;
}

/// Weekly reports of logistic growth among 2,000 people, 10 of whom are infected on day 0.
std::string weekly_reports(search::Random& random, double beta, double reported) {
    const auto infected = [&](int day) { return 2000 / (1 + 199 * std::exp(-beta * day)); };
    std::string text = "day,new_cases\n";
    for (int day = 7; day <= 42; day += 7) {
        text +=
            fmt::format("{},{}\n", day,
                        negative_binomial(random, reported * (infected(day) - infected(day - 7))));
    }
    return text;
}

TEST_CASE("The truth's ranks among the draws from weekly counts are uniform", "[long]") {
    constexpr std::size_t replicates = 60;
    constexpr std::size_t draws = 128;
    const TempDir dir;
    std::string scenario = R"(
model:
  plugin: compartments
  parameters: {beta: 0.2, reported: 0.5}
  initial: {S: 1990, I: 10}
  flows: {S -> I: beta * S * I / 2000}
horizon: 42
metrics: {infected: final(I)}
calibrate:
  method: bayes
  draws: 128
  fit: {rise(reported * I): {column: new_cases, likelihood: negative_binomial, k: 10}}
  vary:
    model.parameters.beta: {min: 0.01, max: 2, scale: log, prior: {lognormal: [-1.7, 0.3]}}
    model.parameters.reported: {min: 0.1, max: 0.9}
cases:
)";
    search::Random random(1);
    std::array<std::vector<double>, 2> truths;
    for (std::size_t i = 0; i < replicates; ++i) {
        truths[0].push_back(std::exp(-1.7 + 0.3 * random.normal()));
        truths[1].push_back(0.1 + 0.8 * random.uniform());
        scenario += fmt::format(
            "  - {{name: r{0}, seed: {0}, data: [{{file: {1}, covers: since_previous}}]}}\n", i,
            dir.write(fmt::format("{}.csv", i), weekly_reports(random, truths[0][i], truths[1][i]))
                .string());
    }
    const Study study(scenario);
    const Table posterior = study.table("posterior");
    REQUIRE(posterior.rows() == replicates * draws);
    CHECK(std::ranges::min(study.column("fit_converged").numbers) == 1);
    for (std::size_t k = 0;
         const char* path : {"model.parameters.beta", "model.parameters.reported"}) {
        std::array<double, 5> bins{};
        for (std::size_t i = 0; i < replicates; ++i) {
            const auto rank = std::ranges::count_if(
                std::span(posterior.find(path)->numbers).subspan(i * draws, draws),
                [&](double draw) { return draw < truths[k][i]; });
            ++bins[static_cast<std::size_t>(rank) * bins.size() / (draws + 1)];
        }
        double chi_squared = 0;
        for (const double count : bins) {
            chi_squared +=
                (count - replicates / 5.0) * (count - replicates / 5.0) / (replicates / 5.0);
        }
        CAPTURE(path, bins);
        CHECK(chi_squared < 13.28); // The 99th percentile, with 4 degrees of freedom.
        ++k;
    }
}

} // namespace
} // namespace cordon::test
