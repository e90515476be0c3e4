// Once the first days are past, a delay scales exponential growth at the rate r by the mean of
// exp(-r delay), which each distribution has in closed form.
#include "observations/rig.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

constexpr double rate = 0.05;

/// The counts of a = 10, as they would be with no delay.
const std::string late_counts = by_day("day,n", 80, 99, [](int day) {
    return to_text(10 / rate * (std::exp(rate * day) - std::exp(rate * (day - 1))));
});

Study with_delay(const std::string& delay, const std::string& signal = "rise(C)") {
    return fit_to(late_counts, growth(signal + ": {column: n, delay: " + delay + '}'),
                  {"model.parameters.r=0.05"});
}

} // namespace

TEST_CASE("a delay of any distribution scales a growing count by its Laplace transform") {
    const double gamma = std::pow(1 + rate * 1.8, -25.0 / 9);
    for (const auto& [delay, factor] : std::vector<std::pair<std::string, double>>{
             {"2.5", std::exp(-rate * 2.5)},
             {"2 * w + 0.5", std::exp(-rate * 4.5)},
             {"{gamma: {mean: 5, sd: 3}}", gamma},
             {"{gamma: {mean: w + 3, sd: 3}}", gamma},
             {"{exponential: [4]}", 1 / (1 + rate * 4)},
             {"{lognormal: {mean: 6, sd: 0.01}}", std::exp(-rate * 6)},
             {"{uniform: [1.3, 9]}", (std::exp(-rate * 1.3) - std::exp(-rate * 9)) / (rate * 7.7)},
             {"{choice: {values: [1, 8], weights: [3, 1]}}",
              0.75 * std::exp(-rate) + 0.25 * std::exp(-rate * 8)}}) {
        CAPTURE(delay);
        // Daily samples of the signal leave an error of r^2 / 12.
        CHECK(with_delay(delay).number("model.parameters.a") == near(10 / factor, 3e-4));
    }
}

TEST_CASE("a delay's mean is fitted, from weekly counts that start with the model") {
    // A steady 10 a day, seen through an exponential delay of mean 6.
    const auto seen = [](int day) { return 10 * (day - 6 * (1 - std::exp(-day / 6.0))); };
    const Study study =
        fit_to(by_day(
                   "day,n", 7, 56, [&](int day) { return to_text(seen(day) - seen(day - 7)); }, 7),
               growth("rise(C): {column: n, delay: {gamma: {shape: 1, scale: w}}}",
                      ", model.parameters.w: {min: 1, max: 20}"),
               {}, ", weekly: ending");
    CHECK(study.number("model.parameters.a") == near(10, 1e-5));
    CHECK(study.number("model.parameters.w") == near(6, 1e-5));
    CHECK_THAT(study.exit().err, contains("before day 0"));
}

TEST_CASE("a delayed level that never changes keeps its value from the first day") {
    const Study study = fit_to("day,y\n0,7\n1,7\n2,7\n3,7\n",
                               growth("x: {column: y, sd: 1, delay: {gamma: [5, 3]}}"));
    CHECK(study.number("model.parameters.a") == near(7, 1e-6));
    CHECK_THAT(study.exit().err, contains("median of 14 days"));
}

TEST_CASE("a delay that is no distribution of days is refused") {
    check_refusal(with_delay("-1"), "delay");
    check_refusal(with_delay("[0.2, 0.8]"), "choice");
    check_refusal(with_delay("{mean: 5, sd: 3}"), "name of its distribution");
    check_refusal(with_delay("{normal: [2, 3]}"), "cannot be negative");
    check_refusal(with_delay("{gama: {mean: 5, sd: 3}}"), "gamma");
    check_refusal(with_delay("1 - w"), "cannot be negative");
    check_refusal(with_delay("lag"), "lag");
}
