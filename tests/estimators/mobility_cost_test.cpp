#include "estimators/estimator.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

/// Monday to the next Tuesday. The mean mobility is -10.5 on all days but the last, with +2.
Table nine_days() {
    return region_with(
        {series("mobility_retail_and_recreation", {-1, -1, -1, -1, -1, -1, -1, -1, 4}),
         series("mobility_workplaces", {-20, -20, -20, -20, -20, -20, -20, -20, 0}),
         series("deaths", {0, 1, missing, missing, 7, 9, 8, 8, 10}),
         series("new_deaths", {0, 1, missing, missing, missing, 2, -1, 0, 2}),
         series("population", std::vector<double>(9, 2e6))});
}

double reduction(const std::string& settings, const Table& holidays = {}) {
    return estimate("plugin: mobility_cost, " + settings, nine_days(),
                    holidays)["cumulative_mobility_reduction"]
        .at(0);
}

} // namespace

TEST_CASE("Lost mobility is summed over working days only") {
    CHECK(reduction("") == 6 * 10.5 - 2);
    CHECK(reduction("weekend: sunday") == 7 * 10.5 - 2);
    CHECK(reduction("truncate: true") == 6 * 10 - 2);
    CHECK(reduction("only_days_with: deaths") == 4 * 10.5 - 2);
    CHECK(reduction("mobility: mobility_workplaces") == 6 * 20);
    const double monday = *make_date(2020, 3, 2);
    const Table holidays{
        .columns = {{.name = "Region", .type = ColumnType::text, .texts = {"here", "There", ""}},
                    {.name = "Date",
                     .type = ColumnType::date,
                     .numbers = {monday, monday + 1, monday + 2}}}};
    CHECK(reduction("holidays: table", holidays) == 4 * 10.5 - 2);
}

TEST_CASE("Deaths reported after a gap, and corrections, all count") {
    const Estimate got = estimate("plugin: mobility_cost", nine_days());
    CHECK(got["deaths_per_million"] == std::vector<double>{5});
    CHECK(got.tables.at(1).find("deaths")->numbers ==
          std::vector<double>{0, 1, 1, 1, 7, 9, 8, 8, 10});
    CHECK_THAT(got.note(0), contains("negative deaths on 1 day (2020-03-08)"));
}

TEST_CASE("Mobility or a population that is missing is not taken as zero") {
    Table input = nine_days();
    input.columns[2].numbers.back() = missing;
    CHECK_THAT(estimate("plugin: mobility_cost", input).messages,
               contains("no mobility on 1 working day"));
    input.columns[2].numbers.assign(9, missing);
    input.columns.back().numbers.assign(9, missing);
    const Estimate got = estimate("plugin: mobility_cost", input);
    CHECK(std::isnan(got["cumulative_mobility_reduction"][0]));
    CHECK(std::isnan(got["deaths_per_million"][0]));
    CHECK_THAT(got.note(0), contains("no mobility data") && contains("no population"));
}
