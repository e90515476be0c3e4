#include "common/curves/loess.hpp"
#include "curves/shapes.hpp"

#include <array>
#include <numeric>

using namespace cordon;
using namespace cordon::test;

namespace {

Estimate waves(const std::string& settings, std::vector<double> values,
               const char* name = "new_deaths") {
    return estimate(std::string("plugin: waves, series: ") + name + ", " + settings,
                    region_with({series(name, std::move(values))}));
}

double three_bells(double t) {
    return bell(t, 100, 70, 20) + bell(t, 400, 230, 25) + bell(t, 200, 390, 20);
}

} // namespace

TEST_CASE("loess agrees with R on a long series") {
    const Table reference = read_table(source_dir() / "tests/expected/gallic/loess_reference.csv");
    for (const auto& [span, name] :
         {std::pair(0.2, "interpolated_0.2"), {0.1, "interpolated_0.1"}}) {
        const auto smooth = curves::loess(reference.find("daily_deaths_per_10M")->numbers, span);
        REQUIRE(smooth.size() == 435);
        for (std::size_t day = 0; day < smooth.size(); ++day) {
            CHECK(smooth[day] == near(reference.find(name)->numbers[day], 0, 1e-6));
        }
    }
}

TEST_CASE("loess agrees with R on a short series") {
    // R 4.2: predict(loess(y ~ x, span = s)), on days 1, 5, 7 and 14.
    const auto [span, expected] = GENERATE(table<double, std::vector<double>>(
        {{0.5, {6.787508241, 214.326521666, 270.529735435, 5.330276456}},
         {0.75, {-27.992204945, 200.315121310, 271.189746483, -3.637993246}},
         {1.0, {-60.72958804, 199.79961232, 248.38834656, -42.06375341}}}));
    const std::vector<double> smooth = curves::loess(in_bed, span);
    const std::array days{0, 4, 6, 13};
    for (std::size_t i = 0; i < days.size(); ++i) {
        CHECK(smooth[days[i]] == near(expected[i], 0, 1e-7));
    }
}

TEST_CASE("without a split, every wave is found") {
    const Estimate found = waves("", tabulate(480, three_bells));
    REQUIRE(found["waves"][0] == 3);
    CHECK(found["peak1"][0] == near(date_of(70), 0, 2));
    CHECK(found["peak2"][0] == near(date_of(230), 0, 2));
    CHECK(found["peak3"][0] == near(date_of(390), 0, 2));
    CHECK(found["end1"][0] < found["start2"][0]);
    CHECK(found["start2"][0] < found["peak2"][0]);
    CHECK(cells(found, "waves", "total")[1] == near(400 * 25 * 2.506628, 0.02));
    CHECK(found.note(0).empty());
}

TEST_CASE("a list of splits gives a wave in each stretch") {
    const Estimate found = waves("split: [2020-07-20, 2021-01-10]", tabulate(480, three_bells));
    REQUIRE(found["waves"][0] == 3);
    CHECK(found["peak3"][0] == near(date_of(390), 0, 2));
}

TEST_CASE("the smoother's ripples beside a steep wave are not waves") {
    const auto steep = [](double t) { return 12 + bell(t, 600, 200, 8); };
    CHECK(waves("", tabulate(400, steep))["waves"][0] == 1);
}

TEST_CASE("totals, daily counts and weekly counts of one epidemic peak together") {
    const std::vector<double> daily = tabulate(483, three_bells);
    std::vector<double> totals(daily.size());
    std::partial_sum(daily.begin(), daily.end(), totals.begin());
    std::vector<double> weekly(daily.size(), missing);
    for (std::size_t day = 7; day < daily.size(); day += 7) {
        weekly[day] = totals[day] - totals[day - 7];
    }
    const Estimate by_day = waves("", daily);
    const Estimate by_total = waves("", totals, "toll");
    const Estimate by_week = waves("", weekly);
    CHECK(by_total["peak2"] == by_day["peak2"]);
    CHECK_THAT(by_total.messages, contains("read as a running total"));
    CHECK(by_week["peak2"][0] == near(by_day["peak2"][0], 0, 2));
    CHECK(cells(by_week, "waves", "height")[1] == near(cells(by_day, "waves", "height")[1], 0.03));
    CHECK_THAT(by_week.note(0), contains("spread over the 7 days"));
}

TEST_CASE("a missing day is interpolated, not taken as zero") {
    std::vector<double> daily(60, 10);
    daily[30] = daily[31] = missing;
    const Estimate found = waves("", daily);
    CHECK(cells(found, "smoothed", "smoothed")[30] == near(10, 1e-9));
    CHECK(std::isnan(cells(found, "smoothed", "observed")[30]));
    CHECK_THAT(found.note(0), contains("2 days without a value"));
}

TEST_CASE("where waves cannot be dated or trusted, the note says why") {
    std::vector<double> dump(200, 0);
    dump[100] = 500;
    CHECK_THAT(waves("", std::vector<double>(100, 0)).note(0), contains("no deaths"));
    CHECK_THAT(waves("", std::vector<double>(100, missing)).note(0), contains("no data"));
    CHECK_THAT(waves("", {1, 5, 2}).note(0), contains("too few days"));
    CHECK_THAT(waves("", exponential(0.05, 100)).note(0), contains("still rising"));
    CHECK_THAT(waves("", dump).note(0), contains("one day's report, of 2020-06-10"));
    CHECK_THAT(waves("split: 2020-04-01", dump).note(0), contains("not before the split"));
    CHECK_THAT(waves("split: 2022-01-01", dump).note(0), contains("no further wave"));
}

TEST_CASE("settings of waves that cannot be met are refused") {
    const auto error = [](const char* settings) {
        return error_of([&] { waves(settings, exponential(0, 50)); });
    };
    CHECK_THAT(error("split: [2020-07-01, 2020-06-01]"), contains("after the one before"));
    CHECK_THAT(error("split: 40"), contains("the data have dates"));
    CHECK_THAT(error("earliest_end: 2020-04-01"), contains("needs a \"split\""));
    CHECK_THAT(error("per: 1e5"), contains("needs a population"));
    CHECK_THAT(error_of([] { estimate("plugin: waves", region_with({series("beds", {1, 2})})); }),
               contains("no column \"deaths\"") && contains("beds"));
}

TEST_CASE("a column of text is not taken for the daily counts of a total") {
    const Column remarks{"new_toll", ColumnType::text, {}, std::vector<std::string>(100, "none")};
    const Estimate found = estimate("plugin: waves, series: toll",
                                    region_with({series("toll", exponential(0.05, 100)), remarks}));
    CHECK(found["peak1"][0] == date_of(99));
}
