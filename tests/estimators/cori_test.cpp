#include "estimators/estimator.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

Table epiestim(const std::string& name) {
    return read_table(data_dir() / "epiestim" / (name + ".csv"));
}

std::string weights_in(const std::string& name) {
    const Table table = epiestim(name);
    std::string list;
    for (const double weight : table.find("probability")->numbers) {
        list += (list.empty() ? "[" : ", ") + to_text(weight);
    }
    return list + ']';
}

void check_against(const std::string& outputs, const std::string& inputs,
                   const std::string& block) {
    Table input = epiestim(inputs);
    std::erase_if(input.columns, [](const Column& column) { return column.name == "date"; });
    input.columns.front().name = "day";
    const Estimate got = estimate("plugin: cori, " + block, input);
    const Table expected = epiestim(outputs);
    const std::vector<std::pair<const char*, const char*>> columns{{"window_start", "t_start"},
                                                                   {"day", "t_end"},
                                                                   {"R", "mean"},
                                                                   {"R_sd", "sd"},
                                                                   {"R_q025", "q025"},
                                                                   {"R_q05", "q05"},
                                                                   {"R_q25", "q25"},
                                                                   {"R_q50", "median"},
                                                                   {"R_q75", "q75"},
                                                                   {"R_q95", "q95"},
                                                                   {"R_q975", "q975"}};
    for (const auto& [ours, theirs] : columns) {
        REQUIRE(got[ours].size() == expected.rows());
        for (std::size_t row = 0; row < expected.rows(); ++row) {
            const double value = expected.find(theirs)->numbers[row];
            CAPTURE(outputs, ours, row, got[ours][row], value);
            CHECK((std::isnan(value) ? std::isnan(got[ours][row])
                                     : std::abs(got[ours][row] - value) < 1e-11));
        }
    }
}

/// The gamma law of a whole shape and scale 1 is below x when a Poisson count reaches the shape.
double erlang_distribution(int shape, double x) {
    long double below = 0;
    long double term = std::exp(-static_cast<long double>(x));
    for (int count = 0; count < shape; ++count) {
        below += term;
        term *= static_cast<long double>(x) / (count + 1);
    }
    return static_cast<double>(1 - below);
}

constexpr const char* next_day = "plugin: cori, serial_interval: [0, 1]";

} // namespace

TEST_CASE("cori gives EpiEstim's outputs", "[data]") {
    check_against("flu2009_R_nonparametric", "flu2009_incidence",
                  "series: incidence, serial_interval: " + weights_in("flu2009_si"));
    check_against("flu2009_R_parametric", "flu2009_incidence",
                  "series: incidence, serial_interval: {mean: 2.6, sd: 1.5}");
    check_against("sars2003_R_nonparametric", "sars2003_incidence",
                  "series: incidence, serial_interval: " + weights_in("sars2003_si"));
    check_against("flu2009_synthetic_split_R", "flu2009_synthetic_split_incidence",
                  "series: local, imported: imported, serial_interval: " +
                      weights_in("flu2009_si"));
}

TEST_CASE("A parametric serial interval has EpiEstim's weights", "[data]") {
    const Table input = region_with({series("new_cases", exponential(0.1, 60))});
    const Estimate parametric =
        estimate("plugin: cori, serial_interval: {mean: 7.5, sd: 3.4}", input);
    const Estimate given =
        estimate("plugin: cori, serial_interval: " + weights_in("discr_si_mean7.5_sd3.4"), input);
    for (std::size_t row = 0; row < given["R"].size(); ++row) {
        CHECK(parametric["R"][row] == near(given["R"][row], 1e-10));
    }
}

TEST_CASE("cori recovers the R of the Euler-Lotka equation from steady growth") {
    const Estimate got = estimate("plugin: cori, serial_interval: [0, 0.25, 0.5, 0.25]",
                                  region_with({series("new_cases", exponential(0.2, 60))}));
    const double r = 1 / (0.25 * std::exp(-0.2) + 0.5 * std::exp(-0.4) + 0.25 * std::exp(-0.6));
    CHECK(got["R"].back() == near(r, 1e-8));
    CHECK(got["date"].front() - got["window_start"].front() == 6);
    CHECK(format_date(got["window_start"].front()) == "2020-03-03");
}

TEST_CASE("The quantiles of R are the gamma law's, for small and large counts") {
    const int cases = GENERATE(0, 3, 298, 299, 700, 1700, 9000);
    const Table input = region_with({series("new_cases", {0, 0.8, 1.0 * cases})});
    const Estimate got = estimate(std::string(next_day) + ", window: 1", input);
    CHECK(erlang_distribution(cases + 1, got["R_q025"][1]) == near(0.025, 0, 1e-12));
    CHECK(erlang_distribution(cases + 1, got["R_q50"][1]) == near(0.5, 0, 1e-12));
    CHECK(erlang_distribution(cases + 1, got["R_q975"][1]) == near(0.975, 0, 1e-12));
    const Estimate far = estimate(std::string(next_day) + ", window: 1, quantiles: 1e-6", input);
    CHECK(erlang_distribution(cases + 1, far["R_q000001"][1]) == near(1e-6, 1e-8));
}

TEST_CASE("cori never shows its prior as a result") {
    std::vector<double> counts(200, 0);
    const std::string block = "plugin: cori, serial_interval: {mean: 4, sd: 2}";
    const Estimate zeros = estimate(block, region_with({series("new_cases", counts)}));
    CHECK(std::ranges::all_of(zeros["R"], [](double r) { return std::isnan(r); }));
    counts[20] = 100;
    const Estimate once = estimate(block, region_with({series("new_cases", counts)}));
    CHECK_THAT(once.note(13), contains("no estimate: too few earlier cases"));
    CHECK(once["R"][20] < 0.02);
    CHECK(std::isnan(once["R"][60]));
}

TEST_CASE("cori takes a missing day as unknown and a negative one as zero, and says so") {
    std::vector<double> counts(20, 100);
    counts[5] = missing;
    counts[19] = -40;
    const Estimate got = estimate(next_day, region_with({series("new_cases", counts)}));
    CHECK(got["R"][0] == near(601 / 600.2, 1e-14));
    CHECK(got.note(0) == "window cut short: 6 of 7 days");
    CHECK(got["R"].back() == near(601 / 700.2, 1e-14));
    CHECK_THAT(got.messages, contains("missing on 1 day (2020-03-07)"));
    CHECK_THAT(got.messages, contains("negative on 1 day (2020-03-21)"));
}

TEST_CASE("Series that are weekly, short or empty give a reason instead of R") {
    std::vector<double> weekly(70, missing);
    const std::string block = GENERATE(as<std::string>{}, next_day, "plugin: seir_r");
    const auto reason = [&](const std::vector<double>& counts) {
        const Estimate got =
            estimate(block, region_with({series("new_cases", counts), series("cases", counts)}));
        CHECK(std::ranges::all_of(got["R"], [](double r) { return std::isnan(r); }));
        return got.note(0);
    };
    CHECK_THAT(reason(weekly), contains("no values of new_cases"));
    for (std::size_t day = 0; day < weekly.size(); day += 7) {
        weekly[day] = 700;
    }
    CHECK_THAT(reason(weekly), contains("not daily"));
    CHECK_THAT(reason({5, 6, 7}), contains("no estimate"));
}

TEST_CASE("A serial interval that cannot be one is refused") {
    const auto refusal = [](const std::string& interval) {
        return error_of([&] {
            estimate("plugin: cori, serial_interval: " + interval,
                     region_with({series("new_cases", {1, 2})}));
        });
    };
    CHECK_THAT(refusal("[0.5, 0.5]"), contains("put a 0 before them"));
    CHECK_THAT(refusal("[0, 0.5, 0.4]"), contains("add up to 0.9"));
    CHECK_THAT(refusal("[0, 1.5, -0.5]"), contains("negative"));
    CHECK_THAT(refusal("{mean: 1, sd: 1}"), contains("above 1 day"));
    CHECK_THAT(refusal("{mean: 4, std: 1}"), contains("no key \"std\""));
    CHECK_THAT(refusal("{mean: 4}"), contains("both mean and sd"));
    CHECK_THAT(refusal("4.7"), contains("{mean: 4.7, sd: 2.9}"));
}
