#include "curves/shapes.hpp"

#include <numbers>
#include <numeric>

using namespace cordon;
using namespace cordon::test;

namespace {

Estimate growth(const std::string& settings, std::vector<double> cases) {
    return estimate("plugin: exponential_growth, " + settings,
                    region_with({series("new_cases", std::move(cases))}));
}

} // namespace

TEST_CASE("exponential growth is fitted in levels, as R's nls() does") {
    const Estimate found =
        growth("", {0, 0, 2, 3, 1, 7, 4, 12, 9, 25, 14, 48, 31, 90, 52, 170, 110});
    CHECK(found["window_start"][0] == date_of(2));
    CHECK(found["initial"][0] == near(3.5099083195, 1e-5));
    CHECK(found["r"][0] == near(0.2642069522, 1e-6));
    CHECK(found["r_sd"][0] == near(0.05759192239, 1e-5));
}

TEST_CASE("with a fixed serial interval T, R0 is exp(r T), in growth and in decline") {
    const double rate = GENERATE(0.2, 0.001, -0.1);
    std::vector<double> cases = exponential(rate, 400);
    cases[7] = missing;
    const Estimate found = growth("serial_interval: [0, 0, 0, 0, 1]", cases);
    CHECK(found["R0"][0] == near(std::exp(4 * rate), 1e-9));
    CHECK(found["doubling_time"][0] == near(std::numbers::ln2 / rate, 1e-9));
}

TEST_CASE("without growth R0 is 1, but for the paper's weights that sum to 0.99353") {
    const std::vector<double> flat(20, 50);
    CHECK(growth("", flat)["R0"][0] == near(1 / 0.99353, 1e-5));
    CHECK(growth("normalize: true", flat)["R0"][0] == near(1, 1e-12));
    CHECK(growth("serial_interval: {mean: 2, sd: 2}", flat)["R0"][0] == near(1, 1e-12));
}

TEST_CASE("the window can be cut, and a later wave's total restarted") {
    const auto total = [](double t) { return 5000 + std::exp(0.2 * std::min(t, 29.0)); };
    const Estimate found = growth("rebase: true, window: 30", tabulate(60, total));
    CHECK(found["r"][0] == near(0.2, 1e-9));
    CHECK(found["window_end"][0] == date_of(29));
    CHECK_THAT(growth("rebase: true", tabulate(60, total)).note(0), contains("not be exponential"));
}

TEST_CASE("too few cases give a reason, not a growth rate") {
    CHECK_THAT(growth("", {0, 0, 0, 0}).note(0), contains("no count above 0"));
    CHECK_THAT(growth("", {0, 0, 1, 2}).note(0), contains("fewer than 3 days"));
    CHECK(std::isnan(growth("", {0, 0, 1, 2})["R0"][0]));
}

TEST_CASE("weights that miss 1 are refused, as cori refuses them") {
    CHECK_THAT(error_of([] { growth("serial_interval: [0, 1, 1]", exponential(0.1, 9)); }),
               contains("add up to 2"));
}

TEST_CASE("the series may be an expression of columns") {
    CHECK(growth("series: new_cases ^ 2", exponential(0.1, 30))["r"][0] == near(0.2, 1e-9));
}

TEST_CASE("the daily counts are fitted unless their total is named, which brings a note") {
    const std::vector<double> daily = exponential(0.1, 20);
    std::vector<double> totals(daily.size());
    std::partial_sum(daily.begin(), daily.end(), totals.begin());
    const Table input = region_with({series("cases", totals), series("new_cases", daily)});
    CHECK(estimate("plugin: exponential_growth", input)["r"][0] == near(0.1, 1e-9));
    CHECK_THAT(estimate("plugin: exponential_growth, series: cases", input).messages,
               contains("fitted as a running total"));
}
