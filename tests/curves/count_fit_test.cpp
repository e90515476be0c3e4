// Fits of dynamic models to counts that cover several days.
#include "curves/reports.hpp"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>

#include <array>
#include <cmath>

namespace cordon::test {
namespace {

/// The running total of a model whose counts grow at 3% a day from 100.
double grown(double t) { return 100 * std::expm1(0.03 * t) / 0.03; }

Study fit_growth(const std::string& rows, const std::string& source, const std::string& fit,
                 const std::vector<std::string>& changes = {}) {
    return study_of(
        rows,
        "data: [{file: FILE, " + source +
            "}], horizon: 5, model: {plugin: compartments, parameters: {a: 50, r: 0.01},"
            " initial: {C: 0}, flows: {'-> C': a * exp(r * t)}}, calibrate: {fit: {" +
            fit +
            "}, evaluations: 300, vary: {model.parameters.a: {min: 1, max: 1000},"
            " model.parameters.r: {min: 0, max: 0.1}}}",
        changes);
}

void check_growth(const Study& study, double observations) {
    CAPTURE(study.exit().err);
    CHECK(study.number("model.parameters.a") == near(100, 1e-4));
    CHECK(study.number("model.parameters.r") == near(0.03, 1e-4));
    CHECK(study.table("fit_series").find("observations")->numbers[0] == observations);
}

std::string weekly_growth(const std::string& header = "new_cases") {
    return report_file(header, report_days(7, 70, {7}),
                       [](int day) { return grown(day) - grown(day - 7); });
}

Study fit_sir(const std::string& rows, const std::string& source, const std::string& more = "") {
    return study_of(rows, more + "data: [{file: FILE, " + source + R"(}], horizon: 5,
        model: {plugin: compartments, parameters: {N: 1e6, r0: 2, gamma: 0.2, rho: 0.5},
          initial: {S: N - I, I: 20, R: 0, C: 0},
          flows: {S -> I: r0 * gamma * S * I / N, I -> R: gamma * I, '-> C': inflow(I)}},
        calibrate: {fit: {rise(rho * C): new_cases}, likelihood: negative_binomial,
          evaluations: 400,
          vary: {model.parameters.r0: {min: 1, max: 4}, model.parameters.rho: {min: 0.01, max: 1},
                 model.initial.I: {min: 1, max: 1000, scale: log}}})");
}

/// The infections of each of 20 weeks for r0 = 1.8 and 20 ill on day 0, by the classical
/// Runge-Kutta method.
std::vector<double> weekly_infections() {
    using State = std::array<double, 2>;
    const auto slope = [](const State& y, const State& by, double step) {
        const double ill = y[1] + step * by[1];
        const double infections = 1.8 * 0.2 * (y[0] + step * by[0]) * ill / 1e6;
        return State{-infections, infections - 0.2 * ill};
    };
    State y{1e6 - 20, 20};
    std::vector<double> weeks;
    for (int week = 0; week < 20; ++week) {
        const double before = y[0];
        for (int step = 0; step < 70; ++step) {
            const State a = slope(y, {}, 0);
            const State b = slope(y, a, 0.05);
            const State c = slope(y, b, 0.05);
            const State d = slope(y, c, 0.1);
            for (std::size_t i = 0; i < 2; ++i) {
                y[i] += 0.1 / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
            }
        }
        weeks.push_back(before - y[0]);
    }
    return weeks;
}

} // namespace

TEST_CASE("each report is one observation of the rise over its own days") {
    const std::vector<int> gaps = GENERATE(values<std::vector<int>>(
        {{7}, {14}, {4, 3}, {10}, {1, 1, 1, 1, 3}, {5, 2, 9, 5, 1, 5, 12}}));
    const std::vector<int> days = report_days(14, 90, gaps);
    CAPTURE(gaps);
    const auto count = [&](int day) {
        const auto found = std::ranges::find(days, day);
        const int before =
            found != days.begin() ? found[-1] : day - gaps[gaps.size() == 7 ? 0 : gaps.size() - 1];
        return grown(day) - grown(before);
    };
    const auto rows = static_cast<double>(days.size());
    check_growth(fit_growth(report_file("new_cases", days, count), "covers: since_previous",
                            "rise(C): new_cases"),
                 rows);
    check_growth(fit_growth(report_file("cases", days, grown), "covers: since_previous",
                            "daily(C): new_cases"),
                 rows - 1);
}

TEST_CASE("fit.csv shows weekly reports as they were given") {
    const Study study = fit_growth(
        report_file("flu", report_days(1, 64, {7}), [](int day) { return 17 + day % 5; }),
        "weekly: starting", "daily(C): flu");
    const Table fit = study.table("fit");
    CHECK(fit.find("flu")->numbers == std::vector<double>{18, 20, 17, 19, 21, 18, 20, 17, 19, 21});
    CHECK(fit.find("day")->numbers[1] == 8);
    CHECK(fit.find("flu_days")->numbers[1] == 7);
}

TEST_CASE("weeks keep their days under a delay, a period, a gap or their first day's date") {
    const auto weeks = [](int shift) {
        return report_file("new_cases", report_days(7 + shift, 70 + shift, {7}),
                           [&](int day) { return grown(day - shift) - grown(day - shift - 7); });
    };
    check_growth(fit_growth(weeks(-6), "weekly: starting", "rise(C): new_cases"), 10);
    check_growth(fit_growth(weeks(5), "weekly: ending", "rise(C): {column: new_cases, delay: 5}"),
                 10);

    const Study cut =
        fit_growth(weeks(0), "weekly: ending", "rise(C): new_cases",
                   {"period={from: " + report_date(10) + ", to: " + report_date(66) + "}"});
    check_growth(cut, 7);
    CHECK_THAT(cut.exit().err, contains("2 count(s)") && contains("partly outside"));

    std::string gap = weeks(0);
    const std::size_t row = gap.find(report_date(35));
    gap.erase(row, gap.find('\n', row) + 1 - row);
    check_growth(fit_growth(gap, "weekly: ending", "rise(C): new_cases"), 9);
}

TEST_CASE("totals and readings are fitted on the days of their reports alone") {
    const std::vector<int> days = report_days(7, 70, {7});
    check_growth(fit_growth(report_file("cases", days, grown), "weekly: ending", "C: cases"), 10);
    check_growth(fit_growth(weekly_growth(), "weekly: ending", "C: cases"), 10);
    check_growth(fit_growth(report_file("ward", days, grown), "weekly: starting, readings: [ward]",
                            "C: ward"),
                 10);
    check_growth(fit_growth(weekly_growth("rate"), "weekly: ending", "rise(C): rate"), 10);
}

TEST_CASE("a signal of another kind than its column does not pass in silence") {
    const auto said = [](const std::string& rows, const std::string& source,
                         const std::string& fit) {
        return fit_growth(rows, source, fit).exit().err;
    };
    CHECK_THAT(said(weekly_growth(), "weekly: ending", "C: new_cases"), contains("is a level"));
    CHECK_THAT(said(weekly_growth(), "weekly: keep", "C: new_cases"), contains("not a day apart"));
    CHECK_THAT(said(weekly_growth("n"), "weekly: ending, readings: [n]", "rise(C): n"),
               contains("is a reading"));

    const Study kept = fit_growth(weekly_growth(), "weekly: keep", "daily(C): new_cases");
    CHECK(kept.exit().status != 0);
    CHECK_THAT(kept.exit().err, contains("weekly: ending"));
    check_growth(
        fit_growth(weekly_growth(), "weekly: keep, covers: since_previous", "daily(C): new_cases"),
        10);

    const std::string sparse =
        report_file("n", report_days(3, 40, {4, 3}), [](int day) { return day % 3 + 5; });
    CHECK_THAT(said(sparse, "", "daily(C): n"), contains("one day of the model"));
    CHECK(fit_growth(sparse, "", "rise(C): n").exit().status != 0);
    CHECK_THAT(said(sparse, "covers: day", "rise(C): n"), !contains("not a day apart"));

    for (const std::string header : {"Cumulative_cases", "confirmed"}) {
        const std::string totals = report_file(header, report_days(0, 30, {1}), grown);
        CHECK_THAT(said(totals, "", "rise(C): " + header),
                   contains("running total") && contains("cumulative: [" + header + ']'));
        check_growth(fit_growth(totals, "cumulative: [" + header + ']', "rise(C): new_" + header),
                     30);
        check_growth(
            fit_growth(totals, "columns: {cases: \"" + header + "\"}", "rise(C): new_cases"), 30);
    }
}

// The expected values are SciPy 1.10's: solve_ivp, and minimize on nbinom.logpmf of the sums.
TEST_CASE("monthly counts give the values of a fit to the model's monthly sums") {
    const Study study =
        fit_sir("date,new_cases\n2020-03-31,539\n2020-04-30,31240\n2020-05-31,42018\n"
                "2020-06-30,2240\n2020-07-31,81\n2020-08-31,4\n",
                "covers: month");
    CHECK(study.number("model.parameters.r0") == near(1.80048, 1e-4));
    CHECK(study.number("model.parameters.rho") == near(0.103906, 1e-4));
    CHECK_THAT(study.exit().err, contains("first 2 of the 31 days"));
}

TEST_CASE("on simulated weekly counts, 95% intervals hold the truth 90 times in 100", "[long]") {
    constexpr int sets = 200;
    constexpr double k = 30;
    const std::vector<double> infections = weekly_infections();
    boost::random::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    std::string rows = "region,date,new_cases\n";
    std::string cases = "cases: [";
    for (int set = 0; set < sets; ++set) {
        const std::string name = "set" + std::to_string(set);
        cases += "{name: " + name + ", regions: [" + name + "]}, ";
        for (std::size_t week = 0; week < infections.size(); ++week) {
            const double mean =
                boost::random::gamma_distribution(k, 0.1 * infections[week] / k)(random);
            rows += name + ',' + report_date(7 * static_cast<int>(week + 1)) + ',' +
                    std::to_string(boost::random::poisson_distribution(mean)(random)) + '\n';
        }
    }
    const Table values = fit_sir(rows, "weekly: ending", cases + "], ").table("fit_values");
    REQUIRE(values.rows() == std::size_t{3} * sets);
    const std::array truths{1.8, 0.1, 20.0};
    for (std::size_t path = 0; path < truths.size(); ++path) {
        int held = 0;
        for (std::size_t row = path; row < values.rows(); row += truths.size()) {
            held += values.find("value_lower")->numbers[row] <= truths[path] &&
                    truths[path] <= values.find("value_upper")->numbers[row];
        }
        CAPTURE(path, held);
        CHECK(100 * held >= 90 * sets);
        CHECK(held < sets);
    }
}

} // namespace cordon::test
