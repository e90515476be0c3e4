// Statistical models, series and schedules on counts that cover several days or have gaps.
#include "curves/reports.hpp"

#include <cmath>

namespace cordon::test {
namespace {

const std::string cori_model = "model: {plugin: cori, serial_interval: {mean: 4.7, sd: 2.9}}";

Study vaccinate(const std::string& rows, const std::string& series, int horizon) {
    return study_of(rows, "model: {plugin: compartments, series: {doses: {" + series +
                              "}}, initial: {V: 0}, flows: {'-> V': doses}}, metrics: {given: "
                              "final(V)}, horizon: " +
                              std::to_string(horizon));
}

Study schedule(const std::string& rows, const std::string& settings, int horizon) {
    return study_of(
        rows,
        "model: {plugin: compartments, controls: {u: {max: 1e6, combine: sum}}, initial: {V: 0}, "
        "flows: {'-> V': u}}, metrics: {given: final(V)}, policy: {plugin: "
        "schedule, control: u, " +
            settings + "}, horizon: " + std::to_string(horizon));
}

std::string doses_on(const std::vector<int>& days, double count, const char* header = "doses") {
    return report_file(header, days, [&](int) { return count; });
}

} // namespace

TEST_CASE("R is 1 for a flat epidemic that is reported on working days") {
    const Study study = study_of(report_file("new_cases", report_days(0, 67, {1, 1, 1, 1, 3}),
                                             [](int day) { return day % 7 == 0 ? 300 : 100; }),
                                 "data: [{file: FILE}], " + cori_model);
    CHECK(study.column("R").numbers.back() == near(701 / 700.2, 1e-6));
}

TEST_CASE("rows of R that lack their sources say so") {
    const Study study = study_of(doses_on(report_days(0, 59, {1}), 100, "new_cases"),
                                 "data: [{file: FILE}], period: {from: 2020-04-01}, " + cori_model);
    for (std::size_t row = 0; row < study.column("R").size(); ++row) {
        CAPTURE(row);
        // The truth is 1, and the note is for an excess of about 2%.
        const double r = study.number("R", row);
        CHECK((study.column("note").is_empty(row) ? r < 1.025 : r > 1.015));
    }
    CHECK_THAT(study.exit().err, contains("starts in mid-epidemic"));
}

TEST_CASE("R from a running total with a revision brings a warning") {
    const std::string header = GENERATE("Cumulative_cases", "confirmed");
    const std::string rows = report_file(header, report_days(0, 29, {1}), [](int day) {
        return std::round(9000 - 3600 * std::pow(0.9, day)) - (day == 20 ? 80 : 0);
    });
    const std::string scenario = "data: [{file: FILE}], " + cori_model;
    CHECK_THAT(study_of(rows, scenario, {"model.series=" + header}).exit().err,
               contains("columns: {cases: " + header + '}'));
    CHECK(study_of(rows, scenario, {"data.0.columns={cases: " + header + '}'})
              .column("R")
              .numbers.back() < 0.8);
}

TEST_CASE("R over a window shorter than a report brings a warning") {
    const std::string rows = doses_on(report_days(14, 140, {14}), 1400, "new_cases");
    const std::string scenario = "data: [{file: FILE, weekly: ending}], " + cori_model;
    CHECK_THAT(study_of(rows, scenario).exit().err, contains("longer than the window"));
    const Study wide = study_of(rows, scenario, {"model.window=14"});
    CHECK_THAT(wide.exit().err, !contains("longer than the window"));
    // The posterior's shape is the prior's 1 plus one report, and its rate 0.2 plus as much.
    CHECK(wide.column("R_sd").numbers.back() == near(std::sqrt(1401) / 1400.2, 1e-6));
}

// The expected values are those of SciPy 1.10's curve_fit on the six sums.
TEST_CASE("exponential growth is fitted to weekly reports, not to their shares") {
    const std::vector<double> counts{17, 25, 70, 139, 260, 575};
    const std::string rows = report_file("new_cases", report_days(7, 42, {7}), [&](int day) {
        return counts[static_cast<std::size_t>(day / 7 - 1)];
    });
    const std::string series = GENERATE("new_cases", "new_cases * 2");
    const Study study = study_of(rows, "data: [{file: FILE, weekly: ending}], model: {plugin: "
                                       "exponential_growth, series: " +
                                           series + '}');
    CHECK(study.number("r") == near(0.1057461, 1e-5));
    CHECK(study.number("r_sd") == near(0.00332271, 1e-4));
    CHECK(study.table("curve").rows() == 6);
}

TEST_CASE("a growth curve has the same errors whether or not weeks are shared among their days") {
    const std::string rows = report_file("cases", report_days(0, 140, {7}), [](int day) {
        return std::round(1e4 / (1 + std::exp(-0.1 * (day - 70))) + (day % 3) * 4 + day / 2.0);
    });
    const auto fit = [&](const std::string& weekly) {
        return study_of(
            rows,
            "data: [{file: FILE, weekly: " + weekly +
                "}], model: {plugin: growth_curve, series: cases, curve: logistic, waves: 1}");
    };
    const Study shared = fit("ending");
    const Study kept = fit("keep");
    CHECK(shared.number("K1_se") == near(kept.number("K1_se"), 1e-6));
    CHECK(shared.number("bic") == near(kept.number("bic"), 1e-6));
}

TEST_CASE("a wide serial interval brings a warning, and keep_mean gives R0 = 1 + r T") {
    const std::string rows = report_file("new_cases", report_days(0, 19, {1}),
                                         [](int day) { return 1000 * std::exp(0.2 * day); });
    const std::string scenario = "data: [{file: FILE}], model: {plugin: exponential_growth, "
                                 "serial_interval: {mean: 3, sd: 3}}";
    CHECK_THAT(study_of(rows, scenario).exit().err, contains("keep_mean: true"));
    CHECK(study_of(rows, scenario, {"model.keep_mean=true"}).number("R0") == near(1.6, 1e-6));
    CHECK_THAT(study_of(rows, scenario, {"model.serial_interval.mean=7"}).exit().err,
               !contains("keep_mean"));

    const std::string wave = report_file("cases", report_days(0, 150, {1}), [](int day) {
        return 1e12 / (1 + std::exp(-0.2 * (day - 110)));
    });
    // Sharing each interval between two whole days lowers R by r^2 / 12.
    CHECK(study_of(wave, scenario,
                   {"model.plugin=growth_curve", "model.series=cases", "model.curve=logistic",
                    "model.keep_mean=true"})
              .number("R0_wave1") == near(1.6, 0.005));
}

TEST_CASE("doses that run on past their dates bring a warning, and counts gives their sum") {
    const std::string rows = doses_on(report_days(30, 39, {1}), 1000);
    const Study held = vaccinate(rows, "data: FILE", 70);
    CHECK(held.number("given") == near(70'000, 1e-9));
    CHECK_THAT(held.exit().err, contains("every day before") && contains("every day after"));
    const Study summed = vaccinate(rows, "data: FILE, counts: true", 70);
    CHECK(summed.number("given") == near(10'000, 1e-9));
    CHECK_THAT(summed.exit().err, !contains("every day"));
    CHECK_THAT(vaccinate(rows, "data: FILE, counts: false", 70).exit().err, !contains("every day"));
    CHECK_THAT(vaccinate(rows, "data: FILE, counts: true, ramp: true", 70).exit().err,
               contains("would change their sum"));

    const Study policy = schedule(rows, "data: FILE, column: doses", 70);
    CHECK(policy.number("given") == near(40'000, 1e-9));
    CHECK_THAT(policy.exit().err, contains("every day after") && !contains("every day before"));
    CHECK(schedule(rows, "data: FILE, column: doses, counts: true", 70).number("given") ==
          near(10'000, 1e-9));
    CHECK_THAT(schedule(rows, "data: FILE, column: doses", 40).exit().err, !contains("every day"));
    CHECK_THAT(schedule(doses_on({30, 39}, 70, "stringency"), "data: FILE, column: stringency", 70)
                   .exit()
                   .err,
               !contains("counts: true"));
}

TEST_CASE("a table of doses takes the rules for gaps, duplicates and weeks") {
    const std::string gappy = doses_on({0, 3, 4, 7, 21}, 100);
    CHECK_THAT(vaccinate(gappy, "data: FILE", 22).exit().err, contains("carried over 17 day(s)"));
    const Study zeros = vaccinate(gappy + report_date(4) + ",50\n",
                                  "data: {file: FILE, absent: zero, duplicates: sum}", 22);
    CHECK(zeros.number("given") == near(550, 1e-9));
    CHECK_THAT(zeros.exit().err, !contains("counts: true"));

    const std::string weekly = doses_on(report_days(7, 70, {7}), 7000);
    CHECK_THAT(vaccinate(weekly, "data: FILE", 100).exit().err, contains("weekly: ending"));
    const std::string shared = "data: {file: FILE, weekly: ending}, counts: true";
    CHECK(vaccinate(weekly, shared, 100).number("given") == near(70'000, 1e-9));
    CHECK(vaccinate(weekly, shared, 4).number("given") == near(3000, 1e-9));
}

TEST_CASE("R from a weekly rate, which is not divided, says that its intervals are too narrow") {
    const auto said = [](const char* header) {
        return study_of(doses_on(report_days(7, 70, {7}), 700, header),
                        "data: [{file: FILE, weekly: ending}], " + cori_model,
                        {std::string("model.series=") + header})
            .exit()
            .err;
    };
    CHECK_THAT(said("case_rate"), contains("too narrow"));
    CHECK_THAT(said("cases_per_week"), !contains("too narrow") && contains("in: cases_per_week"));
}

TEST_CASE("a running total of doses is a level, and is not added up in silence") {
    const std::string rows = report_file("cumulative_doses", report_days(0, 9, {1}),
                                         [](int day) { return 100 * (day + 1); });
    const std::string table = "data: FILE, column: cumulative_doses";
    CHECK_THAT(schedule(rows, table, 20).exit().err, !contains("counts: true"));
    CHECK_THAT(schedule(rows, table + ", counts: true", 20).exit().err, contains("running total"));
}

} // namespace cordon::test
