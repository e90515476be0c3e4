// Models that the SDK completes from their flows.
#include "author/fixtures.hpp"

#include <cmath>

namespace cordon::test {
namespace {

constexpr const char* clinic = R"(
model: {plugin: clinic}
metrics: {here: final(patients), came: final(arrived), paid: final(fees), owed: final(rents)})";

/// The solution of x' = 2 t - x / 4 on day 10.
double mean_patients() { return 8 * (10 - 4 * (1 - std::exp(-2.5))); }

TEST_CASE("flows add up to derivatives, with counters and steady flows") {
    const Study study(clinic, {path_to("clinic")});
    CHECK(study.number("here") == near(mean_patients(), 1e-7));
    CHECK(study.number("came") == near(100, 1e-7));
    CHECK(study.number("paid") == near(3 * (100 - mean_patients()), 1e-7));
    CHECK(study.number("owed") == near(50, 1e-7));
}

TEST_CASE("a model in shares leaves the name population to a scenario that has its own") {
    const Study study(R"(
parameters: {population: 1000}
model: {plugin: sird_icu, i0: 0.01}
metrics: {first: 'population * at(I, 0)'})");
    CHECK(study.number("first") == near(10, 1e-12));
}

} // namespace
} // namespace cordon::test
