#include "curves/shapes.hpp"

#include <numeric>

using namespace cordon;
using namespace cordon::test;

namespace {

Estimate fit(const std::string& settings, std::vector<double> totals) {
    return estimate("plugin: growth_curve, cumulative: true, " + settings,
                    region_with({series("deaths", std::move(totals))}));
}

std::vector<double> two_waves(double delta, std::size_t days = 330) {
    return tabulate(days, [&](double t) {
        return richards(t, 4000, 0.1, 50, delta) + richards(t, 6000, 0.06, 230, delta);
    });
}

} // namespace

TEST_CASE("a logistic fit has the estimates, standard errors and BIC of R's nls()") {
    std::vector<double> totals(in_bed.size());
    std::partial_sum(in_bed.begin(), in_bed.end(), totals.begin());
    const Estimate found = fit("curve: logistic, waves: 1", totals);
    CHECK(found["K1"][0] == near(1553.7329016, 1e-6));
    CHECK(found["r1"][0] == near(0.7953045017, 1e-6));
    CHECK(found["tau1"][0] == near(5.6538541027, 1e-6));
    CHECK(found["K1_se"][0] == near(17.636424587, 1e-5));
    CHECK(found["r1_se"][0] == near(0.0378031464, 1e-5));
    CHECK(found["tau1_se"][0] == near(0.0711343229, 1e-5));
    CHECK(found["bic"][0] == near(144.1319122, 1e-8));
}

TEST_CASE("the curve, the number of waves and the parameters are recovered unaided") {
    const auto [delta, name] =
        GENERATE(table<double, std::string>({{0, "gompertz"}, {1, "logistic"}, {0.4, "richards"}}));
    const Estimate found = fit("", two_waves(delta));
    CHECK(found.tables[0].find("curve")->texts[0] == name);
    REQUIRE(found["waves"][0] == 2);
    CHECK(found["converged"][0] == 1);
    CHECK(found["delta"][0] == near(delta, 1e-6));
    CHECK(found["K2"][0] == near(10000, 1e-6));
    CHECK(found["r2"][0] == near(0.06, 1e-6));
    CHECK(found["efficiency"][0] == near(0.4, 1e-6));
    CHECK(found["excess"][0] == near(6000, 1e-6));
    CHECK(found["peak2"][0] == date_of(230));
    CHECK(cells(found, "curve", "wave1")[300] == near(4000, 1e-6));
}

TEST_CASE("a long series has the fit and the sum of squares of all its days") {
    // One wave is far sharper than the stretches that stand for the rest, and the ripple is too
    // quick for any curve to follow.
    const auto smooth = [](double t) {
        return richards(t, 4e5, 0.2, 3000, 0.4) + richards(t, 6e5, 0.002, 14000, 0.4);
    };
    const std::vector<double> totals =
        tabulate(20000, [&](double t) { return smooth(t) + std::sin(2 * t); });
    const Estimate found = fit("curve: richards, waves: 2", totals);
    CHECK(found["converged"][0] == 1);
    CHECK(found["K1"][0] == near(4e5, 1e-6));
    CHECK(found["r1"][0] == near(0.2, 1e-5));
    CHECK(found["r2"][0] == near(0.002, 1e-6));
    CHECK(found["delta"][0] == near(0.4, 1e-5));
    const auto value = [&](const char* name) { return found[name][0]; };
    double squares = 0;
    for (std::size_t day = 0; day < totals.size(); ++day) {
        const auto t = static_cast<double>(day);
        const double curve =
            richards(t, value("K1"), value("r1"), value("tau1"), value("delta")) +
            richards(t, value("excess"), value("r2"), value("tau2"), value("delta"));
        squares += std::pow(curve - totals[day], 2);
    }
    CHECK(found["rss"][0] == near(squares, 1e-7));
}

TEST_CASE("three waves are fitted as well as two") {
    const Estimate found = fit("waves: 3", tabulate(420, [](double t) {
                                   return richards(t, 500, 0.15, 40, 1) +
                                          richards(t, 9000, 0.08, 200, 1) +
                                          richards(t, 3000, 0.1, 330, 1);
                               }));
    CHECK(found["K1"][0] == near(500, 1e-6));
    CHECK(found["K3"][0] == near(12500, 1e-6));
    CHECK(found["tau3"][0] == near(330, 1e-6));
}

TEST_CASE("key moments, R and the forecast follow the logistic curve's closed forms") {
    const auto curve = [](double t) { return richards(t, 1e9, 0.1, 120, 1); };
    const Estimate found = fit("curve: logistic, forecast: 10, serial_interval: [0, 0, 0, 0, 0, 1]",
                               tabulate(150, curve));
    // Daily counts change fastest log(2 + sqrt(3)) / r = 13.2 days from their peak.
    CHECK(found["acceleration1"][0] == date_of(107));
    CHECK(found["deceleration1"][0] == date_of(133));
    CHECK(found["R0_wave1"][0] == near(std::exp(0.1 * 5), 1e-4));
    CHECK(found["forecast"][0] == near(curve(159), 1e-7));
    CHECK(cells(found, "curve", "is_forecast")[149] == 0);
    CHECK(cells(found, "curve", "is_forecast")[150] == 1);
}

TEST_CASE("fixed and bounded parameters are obeyed") {
    const Estimate fixed = fit("waves: 2, fix: {K2: 10000, tau1: 2020-04-21}", two_waves(0.4, 220));
    CHECK(fixed["K2"][0] == near(10000, 1e-12));
    CHECK(fixed["tau1"][0] == 50);
    CHECK(fixed["K1"][0] == near(4000, 1e-6));
    CHECK(std::isnan(fixed["K2_se"][0]));

    const Estimate bounded = fit("curve: gompertz, bounds: {r2: {max: 0.05}}", two_waves(0));
    CHECK(bounded["r2"][0] == near(0.05, 1e-12));
    CHECK_THAT(bounded.note(0), contains("r2 is at a bound"));
}

TEST_CASE("a bound that does not bind changes no standard error") {
    std::vector<double> totals = two_waves(0);
    for (std::size_t day = 0; day < totals.size(); ++day) {
        totals[day] += 20 * std::sin(static_cast<double>(day * day));
    }
    const Estimate free = fit("curve: gompertz, waves: 2", totals);
    const Estimate bounded = fit("curve: gompertz, waves: 2, bounds: {K2: {max: 1e6}}", totals);
    for (const char* name : {"K1", "K1_se", "K2", "K2_se", "tau2_se"}) {
        CHECK(bounded[name][0] == near(free[name][0], 1e-5));
    }
}

TEST_CASE("counts can be scaled to a population, and freed of an earlier wave") {
    const auto later = [](double t) { return 7000 + richards(t, 3000, 0.1, 80, 0); };
    const Estimate found = fit("rebase: true, per: 1e5, population: 2e6", tabulate(200, later));
    CHECK(found["K1"][0] == near(150, 1e-6));
    CHECK_THAT(fit("", tabulate(200, later)).note(0), contains("precedes the period"));
}

TEST_CASE("where a curve cannot be fitted or trusted, the note says why") {
    CHECK_THAT(fit("", two_waves(0, 220)).note(0), contains("wave 2 peaks beyond the data"));
    CHECK_THAT(fit("", exponential(0.1, 60)).note(0), contains("wave 1 peaks beyond the data"));
    CHECK_THAT(fit("", std::vector<double>(50, 0)).note(0), contains("no deaths"));
    const Estimate sparse = fit("", {0, 0, 1, 1, 1, 2, 2, 2, 2, 2});
    CHECK_THAT(sparse.note(0), contains("too few days"));
    CHECK(std::isnan(sparse["K1"][0]));
}

TEST_CASE("settings of growth_curve that cannot be met are refused") {
    const auto error = [](const char* settings) {
        return error_of([&] { fit(settings, two_waves(0)); });
    };
    CHECK_THAT(error("waves: 2, fix: {K3: 1}"), contains("no parameter \"K3\""));
    CHECK_THAT(error("bounds: {r1: {min: 2, max: 1}}"), contains("above its max"));
    CHECK_THAT(error("bounds: {r1: 2}"), contains("a min, a max or both"));
    CHECK_THAT(error("fix: {r1: 1}, bounds: {r1: {max: 2}}"), contains("both fixed and bounded"));
    CHECK_THAT(error("fix: {r1: -1}"), contains("cannot be negative"));
    CHECK_THAT(error("fix: [1]"), contains("must map"));
    CHECK_THAT(error("curve: logistic, fix: {delta: 2}"), contains("only the Richards curve"));
    CHECK_THAT(error("waves: 3, split: 2020-08-08"), contains("between each two"));
    CHECK_THAT(error("serial_interval: {mean: 5}"), contains("both mean and sd"));
}

TEST_CASE("a split is the last day of the wave before it, as for waves") {
    // R falls all through the first wave, so its lowest is on that wave's last day.
    const Estimate found = fit("curve: logistic, waves: 2, split: 2020-04-21", two_waves(1));
    CHECK(found["R_min_wave1"][0] == cells(found, "curve", "R")[50]);
}

TEST_CASE("one bound of a tau may be a date, and the other a number") {
    const Estimate found =
        fit("curve: logistic, bounds: {tau1: {min: 2020-04-01, max: 70}}", two_waves(1));
    CHECK(found["tau1"][0] == near(50, 1e-6));
}
