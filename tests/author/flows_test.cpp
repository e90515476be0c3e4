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

TEST_CASE("the same flows run by chance, where counters count the very people who moved") {
    for (const char* method :
         {"solver.method=gillespie", "solver={method: binomial, step: 0.02}"}) {
        const Study study(clinic, {path_to("clinic"), method, "uncertainty.samples=500",
                                   "metrics.lost=final(arrived - patients - fees / 3)"});
        CHECK(std::abs(study.number("here") - mean_patients()) < 4 * study.number("here_se"));
        CHECK(study.number("came_se") == near(std::sqrt(100.0 / 500), 0.15));
        CHECK(study.number("lost_se") == 0);
        CHECK(study.number("owed_q95") == near(50, 1e-9));
    }
}

TEST_CASE("a stochastic run fails if a flow is named in some calls only") {
    const Study study(clinic, {path_to("clinic"), "solver.method=binomial", "model.closing_day=5",
                               "uncertainty.samples=1"});
    CHECK_THAT(study.column("error").texts[0], contains("names other flows from call to call"));
}

TEST_CASE("a model that gives only derivatives is refused by a stochastic solver") {
    const TempDir folder;
    const auto file = folder.write("s.yaml", "cordon: 1\nmodel: herds\nhorizon: 10\n"
                                             "solver: {method: binomial}\n");
    const Exit exit =
        Process({build_dir() / "bin/cordon", "check", file, path_to("herds")}, folder.path())
            .wait();
    CHECK(exit.status != 0);
    CHECK_THAT(exit.err, contains("gives only its derivatives") && contains("define flows"));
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
