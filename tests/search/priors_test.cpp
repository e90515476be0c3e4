// Priors' densities, against their own distribution functions and against quadrature.
#include "search/fit/estimate.hpp"
#include "search/sobol.hpp"
#include "search/statistics.hpp"
#include "support/catch.hpp"

namespace cordon::search {
namespace {

using test::near;

TEST_CASE("A law's density is the slope of its distribution function") {
    using enum Law::Kind;
    const Law law =
        GENERATE(Law{uniform, {-1, 3}}, Law{normal, {2, 0.5}}, Law{lognormal, {1, 0.7}},
                 Law{gamma, {2.5, 3}}, Law{gamma, {0.5, 3}}, Law{beta, {2.5, 4}},
                 Law{triangular, {0, 1, 5}}, Law{exponential, {0.2}}, Law{cauchy, {1, 2}});
    const double value = law.quantile(GENERATE(0.1, 0.6, 0.95));
    const double step = 1e-5 * std::abs(value);
    const auto slope = [&](auto of) { return (of(value + step) - of(value - step)) / (2 * step); };
    CHECK(std::exp(law.log_density(value)) ==
          near(slope([&](double x) { return law.below(x); }), 1e-6));
    const auto [first, second] = law.log_density_slopes(value);
    CHECK(first == near(slope([&](double x) { return law.log_density(x); }), 1e-6, 1e-8));
    CHECK(second ==
          near(slope([&](double x) { return law.log_density_slopes(x)[0]; }), 1e-6, 1e-8));
    CHECK(Law{exponential, {0.2}}.below(0.2) == near(1 - std::exp(-1), 1e-12));
}

TEST_CASE("Priors that the bounds cut integrate to 1, and their draws have that density") {
    const bool is_log = GENERATE(false, true);
    const std::vector<Range> ranges(2, Range{0.5, 3, is_log});
    const Priors priors(ranges,
                        {{Law{Law::Kind::normal, {1, 1}}}, {Law{Law::Kind::normal, {0, 0.4}}, 0}});
    constexpr int cells = 100;
    double mass = 0;
    double product = 0;
    for (int i = 0; i < cells; ++i) {
        for (int j = 0; j < cells; ++j) {
            const Point at{ranges[0].at((i + 0.5) / cells), ranges[1].at((j + 0.5) / cells)};
            const double part = std::exp(priors.log_share_density(at)) / (cells * cells);
            mass += part;
            product += part * at[0] * at[1];
        }
    }
    CHECK(mass == near(1, 1e-3));
    const Points draws = priors.at(sobol_points(2, 1024, 1));
    std::vector<double> products = draws.column(0);
    std::ranges::transform(products, draws.column(1), products.begin(), std::multiplies{});
    CHECK(mean(products) == near(product, 2e-3));

    // The score of the posterior's mode is the slope of the same density.
    const Point at{0.6, 0.9};
    Point score(2);
    Point information(4);
    priors.add_slopes(at, score, information);
    for (std::size_t k = 0; k < 2; ++k) {
        const auto moved = [&](double step) {
            Point point = at;
            point[k] = ranges[k].at(ranges[k].share_of(at[k]) + step);
            return priors.log_density(point);
        };
        CHECK(score[k] == near((moved(1e-6) - moved(-1e-6)) / 2e-6, 1e-6));
    }
}

TEST_CASE("With a normal prior, a fit gives the conjugate mode and its error, on either scale") {
    Likelihood likelihood;
    likelihood.add_series(std::vector{4.0, 6.0, 5.0, 7.0}, {ErrorLaw::normal, 2});
    const std::vector<Range> ranges{{0.01, 20, GENERATE(false, true)}};
    const auto predict = [](const Points& points, Points& predictions) {
        for (std::size_t i = 0; i < points.size(); ++i) {
            std::ranges::fill(predictions[i], points[i][0]);
        }
    };
    const Estimate found = estimate({ranges, likelihood, predict,
                                     Priors(ranges, {{Law{Law::Kind::normal, {3, 0.5}}}})},
                                    {1, 500})
                               .value();
    // The data's precision is 1 and the prior's 4.
    CHECK(found.point[0] == near((5.5 + 4 * 3) / 5, 1e-6));
    CHECK(found.standard_errors[0] == near(std::sqrt(0.2), 1e-5));
    CHECK(found.converged());
}

} // namespace
} // namespace cordon::search
