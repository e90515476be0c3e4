// Posteriors against published and independently computed references.
#include "support/catch.hpp"
#include "support/program.hpp"

#include <cordon/sdk/rows.hpp>

#include <algorithm>
#include <sstream>

namespace cordon::test {
namespace {

struct Moments {
    const char* path;
    double mean;
    double sd;
};

void check_moments(const Study& study, std::initializer_list<Moments> expected) {
    CAPTURE(study.exit().err);
    CHECK(study.number("fit_converged") == 1);
    for (const auto& [path, mean, sd] : expected) {
        CAPTURE(path);
        CHECK(study.number(path) == near(mean, 0, 0.1 * sd));
        CHECK(study.number(path + std::string("_se")) == near(sd, 0.1));
    }
}

TEST_CASE("The boarding school has the posterior and the evidence of a dense grid") {
    const Study study("scenarios/boarding_school_bayes.yaml", {"optimize=null"});
    check_moments(study, {{"model.parameters.beta", 1.7349, 0.05286},
                          {"model.parameters.gamma", 0.5420, 0.04537},
                          {"parameters.overdispersion", 0.1375, 0.07483}});
    CHECK(study.number("log_evidence") == near(-67.23975, 0, 0.05));
    CHECK(study.exit().err.find("The posterior") == std::string::npos);
}

// The next two are from the reference draws of posteriordb, which Stan made.
TEST_CASE("Lynx and hare have posteriordb's posterior", "[data]") {
    check_moments(Study("tests/bayes/lynx_hare.yaml"),
                  {{"model.parameters.alpha", 0.546864, 0.063055},
                   {"model.parameters.beta", 0.0277473, 0.0041547},
                   {"model.parameters.gamma", 0.800095, 0.089370},
                   {"model.parameters.delta", 0.0240859, 0.0035281},
                   {"model.parameters.hare0", 34.0352, 2.91690},
                   {"model.parameters.lynx0", 5.93590, 0.530552},
                   {"parameters.sigma_hare", 0.248057, 0.043263},
                   {"parameters.sigma_lynx", 0.251017, 0.043590}});
}

TEST_CASE("One compartment has posteriordb's posterior, heavy tails and all", "[data]") {
    std::istringstream rows(read_file(data_dir() / "posteriordb/one_comp.csv"));
    std::string half_days;
    for (std::string row; std::getline(rows, row);) {
        half_days += half_days.empty() ? row
                                       : std::to_string(std::lround(2 * std::stod(row))) +
                                             row.substr(row.find(','));
        half_days += '\n';
    }
    const TempDir dir;
    const Study study("tests/bayes/one_compartment.yaml",
                      {"data=[{file: " + dir.write("c.csv", half_days).string() + "}]"});
    check_moments(study, {{"model.parameters.k_a", 0.761013, 0.077904},
                          {"parameters.sigma", 0.128835, 0.023402}});
    const auto [path, low, middle, high, sd_of_log] =
        GENERATE(table<std::string, double, double, double, double>(
            {{"model.parameters.K_m", 0.085906, 0.979539, 8.685198, 1.42959},
             {"model.parameters.V_m", 0.648975, 0.897298, 1.475056, 0.29017}}));
    std::vector<double> draws = study.table("posterior").find(path)->numbers;
    std::ranges::sort(draws);
    // Sampling leaves a tail's quantile about twice as uncertain as the median.
    CHECK(std::log(sorted_quantile(draws, 0.05) / low) == near(0, 0, 0.2 * sd_of_log));
    CHECK(std::log(sorted_quantile(draws, 0.5) / middle) == near(0, 0, 0.1 * sd_of_log));
    CHECK(std::log(sorted_quantile(draws, 0.95) / high) == near(0, 0, 0.2 * sd_of_log));
}

TEST_CASE("Switzerland's mode has SciPy's share reported, once slow recovery is ruled out",
          "[data]") {
    // A narrow rival mode lies on the bound of gamma. It holds almost none of the posterior.
    std::string scenario = read_file(source_dir() / "tools/bench/switzerland.yaml");
    const std::string bound = "gamma: {min: 0.05";
    scenario.replace(scenario.find(bound), bound.size(), "gamma: {min: 0.3");
    const Study study(scenario, {"calibrate.method=likelihood"});
    CHECK(study.number("model.parameters.rho") == near(0.032, 0, 0.0005));
    CHECK(std::isnan(study.number("aic")));
}

} // namespace
} // namespace cordon::test
