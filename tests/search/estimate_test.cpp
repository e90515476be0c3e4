// Expected values come from R 4.2's lm() and glm(), or from closed forms.
#include "search/fit/estimate.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <numeric>

using namespace cordon::search;
using cordon::test::near;

namespace {

const std::vector<double> counts{2, 3, 1, 7, 4, 12, 9, 25, 14, 48, 31, 90, 52, 170, 110};

using Curve = std::function<double(std::span<const double> values, double t)>;

std::optional<Estimate> fit(std::vector<Range> ranges, ErrorLaw law, const Curve& curve,
                            const std::vector<std::vector<double>>& series = {counts}) {
    const auto predict = [&](const Points& points, Points& predictions) {
        for (std::size_t i = 0; i < points.size(); ++i) {
            for (std::size_t t = 0; t < predictions.dimensions(); ++t) {
                predictions[i][t] = curve(points[i], static_cast<double>(t));
            }
        }
    };
    Likelihood likelihood;
    for (const std::vector<double>& values : series) {
        likelihood.add_series(values, {law});
    }
    return estimate({std::move(ranges), likelihood, predict}, {.evaluations = 2000});
}

double line(std::span<const double> p, double t) { return p[0] + p[1] * t; }

} // namespace

TEST_CASE("a normal fit of a line is ordinary least squares") {
    const Estimate found = *fit({{-500, 500}, {-50, 50}}, ErrorLaw::normal, line);
    CHECK(found.point[0] == near(-24.041666667, 1e-6));
    CHECK(found.point[1] == near(8.939285714, 1e-6));
    CHECK(found.standard_errors[0] == near(14.650945855, 1e-6));
    CHECK(found.standard_errors[1] == near(1.781058858, 1e-6));
    CHECK(found.series[0].noise == near(29.80281503, 1e-6));
    CHECK(found.log_likelihood == near(-71.12986447, 1e-8));
    CHECK(found.entangled.empty());
    CHECK(found.loose.empty());
}

TEST_CASE("a Poisson fit of exponential growth is Poisson regression, on a log scale too") {
    const Estimate found = *fit({{1e-3, 1e3, true}, {-1, 1}}, ErrorLaw::poisson,
                                [](auto p, double t) { return p[0] * std::exp(p[1] * t); });
    CHECK(std::log(found.point[0]) == near(0.7933427365, 1e-5));
    CHECK(found.point[1] == near(0.3024006933, 1e-6));
    CHECK(found.standard_errors[0] / found.point[0] == near(0.16794863125, 1e-4));
    CHECK(found.standard_errors[1] == near(0.01436099502, 1e-4));
    CHECK(found.log_likelihood == near(-79.37320986, 1e-8));
}

TEST_CASE("a negative binomial fit of a constant finds the mean, with its wider error") {
    const Estimate found =
        *fit({{1, 500}}, ErrorLaw::negative_binomial, [](auto p, double) { return p[0]; });
    const double mean = std::accumulate(counts.begin(), counts.end(), 0.0) / 15;
    const double k = found.series[0].noise;
    CHECK(found.point[0] == near(mean, 1e-5));
    CHECK(found.standard_errors[0] == near(std::sqrt((mean + mean * mean / k) / 15), 1e-4));
    // The likeliest k solves: sum over counts y, and j < y, of 1 / (k + j) = n log(1 + mean / k).
    double sum = 0;
    for (const double count : counts) {
        for (int j = 0; j < count; ++j) {
            sum += 1 / (k + j);
        }
    }
    CHECK(sum == near(15 * std::log1p(mean / k), 1e-5));
}

TEST_CASE("each series is weighed by its own noise, whatever its unit") {
    const auto fit_in = [](double unit) {
        return fit({{0, 20}}, ErrorLaw::normal,
                   [&](auto p, double t) { return t < 4 ? p[0] : unit * p[0]; },
                   {{9.9, 10.1, 9.9, 10.1}, {8 * unit, 16 * unit, 8 * unit, 16 * unit}})
            ->point[0];
    };
    // The variances are 0.01 and about 20, so the second mean, 12, gets a weight of 1 in 2001.
    CHECK(fit_in(1) == near(10 + 2.0 / 2001, 1e-6));
    CHECK(fit_in(1e6) == near(10 + 2.0 / 2001, 1e-6));
}

TEST_CASE("values that only matter as a product are named, and get no standard error") {
    const Estimate found = *fit({{1, 10}, {1, 10}, {-500, 500}, {0, 1}}, ErrorLaw::normal,
                                [](auto p, double t) { return p[2] + p[0] * p[1] * t; });
    CHECK(found.point[0] * found.point[1] == near(8.939285714, 1e-5));
    CHECK(found.entangled == std::vector<std::size_t>{0, 1});
    CHECK(found.loose == std::vector<std::size_t>{3});
    CHECK(std::isnan(found.standard_errors[0]));
    CHECK(std::isnan(found.standard_errors[3]));
    // As for the line, with 11 degrees of freedom left in place of 13.
    CHECK(found.standard_errors[2] == near(14.650945855 * std::sqrt(13.0 / 11), 1e-3));
}

TEST_CASE("correlated values are named only if the data are too noisy to part them") {
    // So far from the origin, a line's two estimates correlate by -0.9992.
    const auto entangled = [](double noise) {
        std::vector<double> values(15);
        for (std::size_t t = 0; t < values.size(); ++t) {
            values[t] = 150 + static_cast<double>(t) + (t % 2 == 0 ? noise : -noise);
        }
        return fit({{-5000, 5000}, {-50, 50}}, ErrorLaw::normal,
                   [](auto p, double t) { return line(p, t + 100); }, {values})
            ->entangled.size();
    };
    CHECK(entangled(0.1) == 0);
    CHECK(entangled(10) == 2);
}

TEST_CASE("a fit stops exactly at a bound, and ignores the points that fail") {
    const Estimate found = *fit({{0, 500}, {-50, 50}}, ErrorLaw::normal, [](auto p, double t) {
        return p[1] < 0 ? std::nan("") : line(p, t);
    });
    double ty = 0;
    for (std::size_t t = 0; t < counts.size(); ++t) {
        ty += static_cast<double>(t) * counts[t];
    }
    CHECK(found.point[0] == 0);
    CHECK(found.point[1] == near(ty / 1015, 1e-6));
    CHECK_FALSE(fit({{0, 1}}, ErrorLaw::poisson, [](auto, double) { return std::nan(""); }));
}

TEST_CASE("draws from a fit keep its errors and their correlation, and stay within bounds") {
    const Estimate found = *fit({{-5000, 5000}, {-500, 500}}, ErrorLaw::normal, line);
    constexpr int side = 200;
    double aa = 0;
    double ab = 0;
    double bb = 0;
    for (int i = 0; i < side; ++i) {
        for (int j = 0; j < side; ++j) {
            const Point draw = found.law.at(Point{(i + 0.5) / side, (j + 0.5) / side});
            const double a = (draw[0] - found.point[0]) / side;
            const double b = (draw[1] - found.point[1]) / side;
            aa += a * a;
            ab += a * b;
            bb += b * b;
        }
    }
    CHECK(std::sqrt(aa) == near(14.650945855, 0.01));
    CHECK(std::sqrt(bb) == near(1.781058858, 0.01));
    CHECK(ab / std::sqrt(aa * bb) == near(-0.8509629434, 0.001));

    // The median of a half-normal law is 0.6745 standard deviations.
    const JointLaw at_bound{{{0, 100}}, {0}, {0.01}};
    CHECK(at_bound.at(Point{0.5})[0] == near(0.67449, 1e-4));
}

TEST_CASE("a fit with one maximum converges, and one with two names the other") {
    CHECK(fit({{-500, 500}, {-50, 50}}, ErrorLaw::normal, line)->converged());

    // The slope is the square of a value, whose sign the data cannot show.
    const Estimate found = *fit({{-500, 500}, {-10, 10}}, ErrorLaw::normal,
                                [](auto p, double t) { return p[0] + p[1] * p[1] * t; });
    CHECK_FALSE(found.converged());
    REQUIRE(found.second_mode);
    CHECK(found.second_mode->is_rival);
    CHECK(found.second_mode->differing == std::vector<std::size_t>{1});
    CHECK(found.point[1] * found.second_mode->point[1] == near(-8.939285714, 1e-3));
}

TEST_CASE("bounds that are too wide by ten powers of ten change neither value nor error") {
    const Estimate found = *fit({{1e-3, 1e3, true}, {0, 1e9}}, ErrorLaw::poisson,
                                [](auto p, double t) { return p[0] * std::exp(p[1] * t); });
    CHECK(found.point[1] == near(0.3024006933, 1e-5));
    CHECK(found.standard_errors[1] == near(0.01436099502, 1e-3));
}

TEST_CASE("a maximum that only one search reaches is not called converged") {
    // Each value gives its own unrelated curve, so no two searches end alike.
    const Estimate found = *fit({{0, 1}, {0, 1}}, ErrorLaw::poisson, [](auto p, double t) {
        return 100 * (1.001 + std::sin(1e9 * (p[0] + 3 * p[1]) * (t + 1) * (t + 2)));
    });
    CHECK_FALSE(found.confirmed);
    CHECK_FALSE(found.converged());
}
