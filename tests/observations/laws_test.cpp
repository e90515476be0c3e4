// The likelihood of each series, and its noise. A constant has its estimates in closed form.
#include "observations/rig.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

const std::string survey = "day,positive,tested\n1,10,100\n2,45,300\n3,0,0\n4,28,375\n";
const std::string levels = "day,y\n1,2\n2,8\n3,4\n4,16\n5,1\n";

} // namespace

TEST_CASE("a binomial share is the positives over the tested, with its usual error") {
    const Study study = fit_to(survey, growth("x / 1000: {column: positive, out_of: tested}"));
    const double share = 83.0 / 775;
    CHECK(study.number("model.parameters.a") == near(1000 * share, 1e-6));
    CHECK(study.number("model.parameters.a_se") ==
          near(1000 * std::sqrt(share * (1 - share) / 775), 1e-4));
    CHECK(cells(study, "fit", "positive_fitted").at(1) == near(300 * share, 1e-6));

    const Study fixed = fit_to(survey, growth("x / 1000: {column: positive, out_of: 200}"));
    CHECK(fixed.number("model.parameters.a") == near(83000.0 / 800, 1e-6));
}

TEST_CASE("a binomial count of a week has the week's mean chance") {
    // C is a t, whose mean over the days 1 to 7 is 4 a.
    const Study study =
        fit_to("day,positive,tested\n7,40,1000\n14,110,1000\n21,180,1000\n",
               growth("C / 1e5: {column: positive, out_of: tested}"), {}, ", weekly: ending");
    CHECK(study.number("model.parameters.a") == near(1000, 1e-5));
}

TEST_CASE("what a binomial cannot be is refused, with its day") {
    const std::string keys = growth("x / 1000: {column: positive, out_of: tested}");
    check_refusal(fit_to(survey + "5,31,30\n", keys), "is 31 out of 30 on day 5");
    check_refusal(fit_to(survey + "5,0.3,30\n", keys), "0.3 out of 30 on day 5");
    check_refusal(fit_to("date,positive,tested\n2020-05-03,1,5\n2020-05-04,9,5\n",
                         "start_date: 2020-05-01, " + keys),
                  "on 2020-05-04");
    check_refusal(fit_to(survey, growth("x: {column: positive, likelihood: binomial}")),
                  "out_of: tested");
    check_refusal(fit_to(survey, growth("x: {column: positive, likelihood: poisson, out_of: 9}")),
                  "likelihood: binomial");
    CHECK_THAT(fit_to(survey + "5,3,\n", keys).exit().err, contains("on day 5, where"));
}

TEST_CASE("a running total of tests is refused, and either remedy gives the reports' own") {
    const std::string keys = growth("x / 1000: {column: positive, out_of: new_tests}");
    const std::string totals = "day,positive,tests\n0,,0\n1,10,100\n2,45,400\n3,28,775\n";
    check_refusal(fit_to(totals, growth("x / 1000: {column: positive, out_of: tests}")),
                  "running total");
    CHECK(fit_to(totals, keys, {}, ", columns: {tests: tests}").number("model.parameters.a") ==
          near(83000.0 / 775, 1e-6));
    CHECK(fit_to(totals, keys, {}, ", columns: {new_tests: tests}").number("model.parameters.a") ==
          near(83000.0 / 1275, 1e-6));
}

TEST_CASE("a lognormal level is the geometric mean") {
    const Study study = fit_to(levels, growth("x: {column: y, likelihood: lognormal}"));
    const double sd = std::log(2.0) * std::sqrt(10.0 / 4);
    CHECK(study.number("model.parameters.a") == near(4, 1e-6));
    CHECK(study.number("model.parameters.a_se") == near(4 * sd / std::sqrt(5.0), 1e-4));

    check_refusal(fit_to(levels + "6,0\n", growth("x: {column: y, likelihood: lognormal}")),
                  "is 0 on day 6");
    CHECK_THAT(fit_to(levels, growth("x: {column: y, likelihood: lognormal, sd: 20}")).exit().err,
               contains("that of its logarithm"));
}

TEST_CASE("a noise that is an expression is fitted with the values that it reads") {
    const std::string vary = ", model.parameters.w: {min: 0.01, max: 100, scale: log}";
    const Study normal = fit_to(levels, growth("x: {column: y, sd: 2 * w}", vary));
    const double sd = std::sqrt(148.8 / 5);
    CHECK(normal.number("model.parameters.a") == near(6.2, 1e-4));
    CHECK(normal.number("model.parameters.w") == near(sd / 2, 1e-4));
    CHECK(normal.number("model.parameters.w_se") == near(sd / 2 / std::sqrt(10.0), 1e-3));

    // From R's optimize() and optimHess() on dnbinom().
    const Study counts =
        fit_to(levels, growth("x: {column: y, likelihood: negative_binomial, k: w}", vary));
    CHECK(counts.number("model.parameters.w") == near(1.622884, 1e-3));
    CHECK(counts.number("model.parameters.w_se") == near(1.261566, 1e-2));

    check_refusal(fit_to(levels, growth("x: {column: y, sd: ww}")), "ww");
    check_refusal(fit_to(levels, growth("x: {column: y, sd: {min: 1, max: 9}}")), "parameters.sd");
}
