#include "curves/shapes.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

Estimate dates(const std::string& settings) {
    const std::vector<double> index{0, 10, 20, 75, 80, missing, 60, 74, 30, 15, 50, 95};
    const std::vector<double> cases{0, 3, 9, 20, 40, 50, 55, 58, 60, 70, 90, 130};
    return estimate("plugin: policy_dates, " + settings,
                    region_with({series("stringency", index), series("cases", cases)}));
}

} // namespace

TEST_CASE("the reaction is timed from the first case") {
    const Estimate found = dates("");
    CHECK(found["first_case"][0] == date_of(1));
    CHECK(found["reaction"][0] == date_of(2));
    CHECK(found["reaction_delay"][0] == 1);
    CHECK(found["cases_at_reaction"][0] == 9);
    CHECK(found["strict"][0] == date_of(3));
}

TEST_CASE("a lockdown is judged by the index up to the peak, and need not be unbroken") {
    const Estimate found = dates("peak: 2020-03-08");
    CHECK(found["lockdown_start"][0] == date_of(3));
    CHECK(found["lockdown_length"][0] == 5);
    CHECK(found["strength"][0] == 95);
    CHECK(found["plateau_start"][0] == date_of(4));
    CHECK(found["plateau_length"][0] == 2);
    CHECK(found["easings"][0] == 2);
    CHECK(found["tightenings"][0] == 3);
    CHECK_THAT(found.note(0), contains("1 day without a value"));
    CHECK(dates("")["lockdown_length"][0] == 1);
}

TEST_CASE("the loosest day is sought where the user says") {
    const Estimate found = dates("lowest_from: 2020-03-05");
    CHECK(found["lowest"][0] == date_of(9));
    CHECK(found["strict_again"][0] == date_of(11));
}

TEST_CASE("a government that never acts has no dates, and the note says so") {
    const Estimate found =
        estimate("plugin: policy_dates", region_with({series("stringency", {0, 0, 0})}));
    CHECK(std::isnan(found["reaction"][0]));
    CHECK(std::isnan(found["lockdown_start"][0]));
    CHECK_THAT(found.note(0), contains("never reaches 20"));
    CHECK_THAT(dates("peak: 2019-01-01").note(0), contains("begins after the peak"));
}
