#include "estimators/estimator.hpp"

#include <numeric>

using namespace cordon;
using namespace cordon::test;

namespace {

/// Daily onsets in an SEIR model with no loss of susceptibles, by small Runge-Kutta steps.
std::vector<double> simulate(double r0, std::size_t m, std::size_t n, double sigma, double gamma) {
    using State = std::vector<double>; // The stages, then the count of onsets.
    const auto slope = [&](const State& y) {
        State dy(y.size());
        double inflow = r0 * gamma * std::accumulate(&y[m], &y[m + n], 0.0);
        for (std::size_t stage = 0; stage < m + n; ++stage) {
            dy.back() = stage == m ? inflow : dy.back();
            const double rate =
                stage < m ? static_cast<double>(m) * sigma : static_cast<double>(n) * gamma;
            dy[stage] = inflow - rate * y[stage];
            inflow = rate * y[stage];
        }
        return dy;
    };
    const auto moved = [](State y, const State& dy, double step) {
        std::ranges::transform(y, dy, y.begin(), [&](double a, double b) { return a + step * b; });
        return y;
    };
    State y(m + n + 1, 1);
    std::vector<double> onsets;
    for (int day = 0; day < 120; ++day) {
        y.back() = 0;
        constexpr double h = 0.125;
        for (int step = 0; step < 8; ++step) {
            y = moved(
                y, slope(moved(y, slope(moved(y, slope(moved(y, slope(y), h / 4)), h / 3)), h / 2)),
                h);
        }
        onsets.push_back(y.back());
    }
    return onsets;
}

Estimate seir_r(const std::string& settings, const std::vector<double>& counts) {
    return estimate("plugin: seir_r, " + settings, region_with({series("new_cases", counts)}));
}

} // namespace

TEST_CASE("The unbiased estimator recovers the R of a simulated epidemic, for any course") {
    const auto [r0, m, n] = GENERATE(table<double, std::size_t, std::size_t>(
        {{2.5, 6, 1}, {0.7, 6, 1}, {1.4, 2, 3}, {3, 1, 1}, {1.5, 0, 2}}));
    const Estimate got =
        seir_r("unbiased: true, sigma: 0.2, gamma: 0.25, latent_stages: " + std::to_string(m) +
                   ", infectious_stages: " + std::to_string(n),
               simulate(r0, m, n, 0.2, 0.25));
    CHECK(got["R"][100] == near(r0, 1e-6));
    CHECK(got["R"][112] == near(r0, 1e-6)); // With 8 of the later window's 14 days.
}

TEST_CASE("By default the growth rate is 14/13 of the true one, as published") {
    const Estimate got = seir_r("", exponential(0.13, 40));
    CHECK(got["growth_rate"][20] == near(0.14, 1e-13));
    CHECK(got["doubling_time"][20] == near(std::log(2) / 0.14, 1e-13));
    CHECK(got["R"][20] == near((1 + 3 * 0.14) * std::pow(1 + 0.88 * 0.14, 6), 1e-13));
    const Estimate flat = seir_r("", exponential(0, 40));
    CHECK(flat["R"][20] == 1);
    CHECK(std::isnan(flat["doubling_time"][20]));
}

TEST_CASE("A row says when its window is cut short, and why it has no estimate") {
    std::vector<double> counts = exponential(0.05, 40);
    const Estimate got = seir_r("", counts);
    CHECK(got.note(7) == "no estimate: too few days of data before");
    CHECK(got.note(8) == "window cut short: 22 of 28 days");
    CHECK(got.note(14).empty());
    CHECK(got["window_end"][14] - got["window_start"][14] == 27);
    CHECK(got.note(26).empty());
    CHECK(got.note(27) == "window cut short: 27 of 28 days");
    CHECK(got.note(33) == "no estimate: too few days of data after");
    CHECK_THAT(seir_r("", std::vector<double>(40, 0)).note(20), contains("nothing was counted"));
    CHECK_THAT(seir_r("", std::vector<double>(40, -1)).note(20), contains("less than zero"));
    CHECK_THAT(seir_r("", exponential(-0.4, 40)).note(20), contains("faster than any R"));
    CHECK_THAT(seir_r("start_above: 1e9", counts).note(20), contains("so far"));

    counts[18] = counts[25] = missing;
    const Estimate gaps = seir_r("unbiased: true", counts);
    CHECK(gaps["growth_rate"][20] == near(0.05, 1e-12));
    CHECK(gaps.note(20) == "window cut short: 26 of 28 days");
    CHECK_THAT(gaps.messages, contains("missing on 2 days (2020-03-20, 2020-03-27)"));
    CHECK(seir_r("close_gaps: true", counts)["R"].size() == 38);
}

TEST_CASE("A running total is never read as daily counts in silence") {
    std::vector<double> totals(40);
    std::iota(totals.begin(), totals.end(), 1);
    const Table input = region_with({series("cases", totals), series("D", totals),
                                     series("new_cases", std::vector<double>(40, 1))});
    CHECK(estimate("plugin: seir_r, series: Cases", input)["R"][20] == 1);
    CHECK(estimate("plugin: seir_r, series: D - lag(D)", input)["R"][20] == 1);
    CHECK_THAT(estimate("plugin: seir_r, series: D", input).messages, contains("never falls"));
}

TEST_CASE("Mobility is lagged by the delay kernels of Kochanczyk and Lipniacki") {
    std::vector<double> impulse(100, 0);
    impulse[50] = 1;
    const Table input =
        region_with({series("new_cases", exponential(0, 100)), series("M", impulse)});
    const std::string block = "plugin: seir_r, mobility: M, weekend: [], delay: ";
    const Estimate removal = estimate(block + "removal", input);
    const Estimate death = estimate(block + "death", input);
    const Table kernels = read_table(source_dir() / "tests/expected/kochanczyk/kernels.csv");
    REQUIRE(kernels.rows() == 22 + 43);
    for (std::size_t row = 0; row < kernels.rows(); ++row) {
        const Estimate& got =
            kernels.find("kernel")->texts[row] == "infection_to_removal" ? removal : death;
        const auto lag = static_cast<std::size_t>(kernels.find("lag")->numbers[row]);
        CHECK(got["lagged_mobility"][50 + lag] ==
              near(kernels.find("weight")->numbers[row], 0, 1e-8));
    }
}
