// Bands and forecasts. Expected quantiles come from R's qpois(), qnbinom() and qnorm().
#include "observations/rig.hpp"

#include <cordon/sdk/date.hpp>

using namespace cordon;
using namespace cordon::test;

namespace {

using Numbers = std::vector<double>;

/// 40 days of counts of 5, and then 5, 20 and 0.
const std::string steady = by_day("day,n", 1, 40, [](int) { return "5"; }) + "41,5\n42,20\n43,0\n";

std::string steady_fit(const std::string& more) {
    return growth("rise(C): n", "", ", likelihood: poisson" + more);
}

/// A count of 700 on each of these dates.
std::string dated_rows(const std::vector<std::string>& dates) {
    std::string text = "date,n\n";
    for (const std::string& date : dates) {
        text += date + ",700\n";
    }
    return text;
}

std::vector<std::string> end_dates(const Study& study) {
    std::vector<std::string> dates;
    for (const double date : cells(study, "forecast", "target_end_date")) {
        if (dates.empty() || dates.back() != format_date(date)) {
            dates.push_back(format_date(date));
        }
    }
    return dates;
}

} // namespace

TEST_CASE("a band holds the noise of a report and the error of the estimate") {
    // The mean of four values with an sd of 10 predicts a fifth with an sd of 10 sqrt(5 / 4).
    for (const std::string method : {"likelihood", "bayes"}) {
        const Study study =
            fit_to("day,y\n1,490\n2,510\n3,495\n4,505\n", growth("x: {column: y, sd: 10}"),
                   {"calibrate.method=" + method});
        const double reach = 1.644854 * 10 * std::sqrt(1.25);
        CHECK(cells(study, "fit", "y_q05").at(0) == near(500 - reach, 0, 1.2));
        CHECK(cells(study, "fit", "y_q50").at(0) == near(500, 0, 0.8));
        CHECK(cells(study, "fit", "y_q95").at(0) == near(500 + reach, 0, 1.2));
    }
}

TEST_CASE("under a flat prior, Poisson counts are forecast by the negative binomial") {
    // Two counts that add up to 200 give a gamma posterior: size 200, with a mean of 100.
    const Study study = fit_to("day,n\n1,90\n2,110\n", steady_fit(", method: bayes, forecast: 1"));
    const Numbers values = cells(study, "forecast", "value");
    REQUIRE(values.size() == 23);
    CHECK(values[2] == near(80, 0, 1));
    CHECK(values[11] == near(100, 0, 1));
    CHECK(values[20] == near(121, 0, 1));
}

TEST_CASE("a forecast whose noise rests on few reports says that it may be too narrow") {
    const std::string keys = growth("x: y", "", ", forecast: 1");
    const std::string few = "day,y\n1,490\n2,510\n3,495\n4,505\n";
    CHECK_THAT(fit_to(few, keys).exit().err, contains("much too narrow"));
    // The remedy gives Student's interval: 500, and 2.3534 times 9.1287 sqrt(5 / 4) either way.
    const Study sampled = fit_to(few, keys, {"calibrate.method=bayes"});
    CHECK_THAT(sampled.exit().err, !contains("much too narrow"));
    CHECK(cells(sampled, "forecast_days", "q95").at(0) == near(524.02, 0, 2.5));
}

TEST_CASE("forecast.csv has the hubverse's columns and levels, and unseen days have no score") {
    const Study study = fit_to(steady, steady_fit(", forecast: 2"));
    std::vector<std::string> names;
    for (const Column& column : study.table("forecast").columns) {
        names.push_back(column.name);
    }
    CHECK(names == std::vector<std::string>{"reference_date", "target", "horizon", "location",
                                            "target_end_date", "output_type", "output_type_id",
                                            "value"});
    const Numbers levels = cells(study, "forecast", "output_type_id");
    REQUIRE(levels.size() == 46);
    CHECK(Numbers(levels.begin(), levels.begin() + 4) == Numbers{0.01, 0.025, 0.05, 0.1});
    CHECK(cells(study, "forecast_days", "day") == Numbers{44, 45});
    CHECK(study.table().find("forecast_wis") == nullptr);
}

TEST_CASE("reports beyond the period are scored, and have no part in the fit") {
    for (const std::string where : {"period", "calibrate.with.period"}) {
        const Study study = fit_to(steady, steady_fit(", forecast: 4"), {where + "={to: 40}"});
        CHECK(study.number("model.parameters.a") == near(5, 1e-6));
        const Numbers levels = cells(study, "forecast", "output_type_id");
        const Numbers values = cells(study, "forecast", "value");
        REQUIRE(values.size() == 4 * 23);
        const Numbers observed{5, 20, 0};
        double loss = 0;
        for (std::size_t row = 0; row < observed.size() * 23; ++row) {
            const double y = observed[row / 23];
            loss += 2 * ((y < values[row] ? 1 : 0) - levels[row]) * (values[row] - y);
        }
        CHECK(study.number("forecast_wis") == near(loss / (3 * 23), 1e-9));
        CHECK(study.number("forecast_coverage_90") == near(1.0 / 3, 1e-9));
        CHECK(std::isnan(cells(study, "forecast_days", "wis").at(3)));
    }
}

TEST_CASE("weeks are forecast as weeks, and months as months") {
    const std::string keys = "start_date: 2020-12-01, " + steady_fit(", forecast: 62");
    const std::string weeks = dated_rows({"2021-01-03", "2021-01-10", "2021-01-17"});
    const Study starting = fit_to(weeks, keys, {"calibrate.forecast=20"}, ", weekly: starting");
    CHECK(end_dates(starting) == std::vector<std::string>{"2021-01-30", "2021-02-06"});
    CHECK(format_date(cells(starting, "forecast", "reference_date").at(0)) == "2021-01-23");
    CHECK(cells(starting, "forecast", "horizon").back() == 2);
    CHECK(cells(starting, "forecast_days", "q50").at(1) == near(700, 0.01));

    const Study short_of_one = fit_to(weeks, keys, {"calibrate.forecast=4"}, ", weekly: ending");
    check_refusal(short_of_one, "forecast: 28");
    CHECK(end_dates(fit_to(weeks, keys, {"calibrate.forecast=28"}, ", weekly: ending")).size() ==
          4);

    const Study months =
        fit_to(dated_rows({"2021-01-01", "2021-02-01", "2021-03-01"}), keys, {}, ", covers: month");
    CHECK(end_dates(months) == std::vector<std::string>{"2021-04-30", "2021-05-31"});
    CHECK(cells(months, "forecast_days", "ahead") == Numbers{1, 2});
    CHECK(cells(months, "forecast_days", "q50").at(1) == near(2100.0 * 31 / 90, 0.01));
}

TEST_CASE("a month that begins with day 0 is left out, and the remedy fits it") {
    const std::string months = "date,n\n2021-01-01,310\n2021-02-01,280\n2021-03-01,310\n";
    for (const std::string start : {"2021-01-01", "2020-12-31"}) {
        const Study study =
            fit_to(months, "start_date: " + start + ", " + steady_fit(""), {}, ", covers: month");
        const bool is_late = start == "2021-01-01";
        CHECK(study.number("model.parameters.a") == near(10, 1e-5));
        CHECK(cells(study, "fit_series", "observations").at(0) == (is_late ? 2 : 3));
        CHECK((study.exit().err.find("start_date: 2020-12-31") != std::string::npos) == is_late);
    }
    check_refusal(fit_to(months, steady_fit(""), {}, ", covers: month"), "start_date: 2020-12-31");
}

TEST_CASE("each row's forecast follows its own policy, from one shared fit") {
    const Study study =
        fit_to(by_day("day,n", 1, 20, [](int) { return "1000"; }),
               "model: {plugin: compartments, parameters: {a: 1}, initial: {C: 0}, "
               "flows: {-> C: a * (1 - mitigation)}}, "
               "policy: {plugin: lockdown, start: 22, length: 50, severity: 0}, "
               "sweep: {policy.severity: [0, 0.75]}, calibrate: {likelihood: poisson, forecast: 3, "
               "fit: {rise(C): n}, vary: {model.parameters.a: {min: 1, max: 5000}}}");
    const Numbers medians = cells(study, "forecast_days", "q50");
    REQUIRE(medians.size() == 6);
    CHECK(medians[2] == near(1000, 0.005));
    CHECK(medians[4] == near(1000, 0.005));
    CHECK(medians[5] == near(250, 0.01));
}

TEST_CASE("rows that differ only in a noise do not share a fit") {
    const Study study =
        fit_to("day,y\n1,490\n2,510\n3,495\n4,505\n",
               "sweep: {model.parameters.w: [2, 20]}, " + growth("x: {column: y, sd: w}"));
    CHECK(study.number("model.parameters.a_se", 0) == near(1, 1e-4));
    CHECK(study.number("model.parameters.a_se", 1) == near(10, 1e-4));
}

TEST_CASE("reports that no values can explain are refused, with their days") {
    const std::string late = growth("rise(C * (t > 2.5)): n", "", ", likelihood: poisson");
    const Study lenient = fit_to(steady, late);
    CHECK(lenient.exit().status == 0);
    CHECK_THAT(lenient.exit().err, contains("counts on day 1, day 2, for which"));
    check_refusal(fit_to(steady, late, {"calibrate.method=bayes"}), "\"n\" on day 1, day 2");
    CHECK(fit_to(steady, late, {"calibrate.method=bayes", "period.from=3"}).exit().status == 0);
    check_refusal(fit_to(steady, growth("0 * C: {column: n, likelihood: poisson}")), "on day 1");
    check_refusal(fit_to(steady, growth("2 + x: {column: n, out_of: 50}")), "a share from 0 to 1");

    CHECK_THAT(fit_to(steady, growth("x: {column: n, out_of: 50}")).exit().err,
               contains("not a count or a percentage"));
    CHECK_THAT(fit_to(steady, growth("x / (t - 7): n")).exit().err, contains("undefined on day 7"));
    CHECK_THAT(fit_to(steady, growth("x: {column: n, sd: w - 2}")).exit().err,
               contains("\"w - 2\" is 0"));
}

TEST_CASE("the shipped forecast has the likelihood that another program gives") {
    // From R: Runge-Kutta steps of 0.01 days, each delayed by pgamma(), then dnbinom() and
    // dbinom().
    const Study study("scenarios/forecast.yaml",
                      {"calibrate.vary={parameters.k: {min: 25, max: 25}}",
                       "model.parameters.q=0.035",
                       "model.parameters.severity={young: 0.004, old: 0.03}"});
    CHECK(study.number("log_likelihood") == near(-58.222883, 0, 0.02));
    CHECK(cells(study, "fit", "admissions.old_fitted").back() == near(640.87, 1e-3));
}

TEST_CASE("the shipped forecast has its verdict and its figures", "[long]") {
    const Study study("scenarios/forecast.yaml", {"--report"});
    CHECK(study.table("forecast").find("age")->texts.back() == "old");
    const std::string page = read_file(study.folder() / "report.html");
    for (const char* part : {"its chains agree", "of the 8 later reports", "q with seed",
                             "figure-fit_admissions", "figure-fit_priors", "figure-fit_pairs"}) {
        CHECK_THAT(page, contains(part));
    }
}

TEST_CASE("the report says where the data taught nothing, and when the fit did not converge") {
    const std::string keys = growth("rise(C): n", ", model.parameters.w: {min: 0, max: 1}",
                                    ", likelihood: poisson, method: bayes");
    const auto page = [&](const std::vector<std::string>& changes) {
        return read_file(fit_to(steady, keys, changes).folder() / "report.html");
    };
    const std::string settled = page({"--report"});
    CHECK_THAT(settled, contains("The data taught nothing about w:"));
    CHECK_THAT(settled, !contains(" w = "));
    CHECK_THAT(settled, contains("w (nothing learned)"));
    CHECK_THAT(page({"--report", "calibrate.evaluations=10"}),
               contains("class=\"answer\">The fit did not converge"));
}
