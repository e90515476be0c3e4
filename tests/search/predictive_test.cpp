// Expected quantiles come from R's qpois() and its kin; scores are worked by hand.
#include "search/fit/delay.hpp"
#include "search/fit/predictive.hpp"
#include "support/catch.hpp"

#include <numeric>

using namespace cordon::search;
using cordon::test::near;

TEST_CASE("the predictive quantiles of one draw are those of its law") {
    const std::vector levels{0.05, 0.5, 0.95};
    const auto check = [&](const Predictive& law, std::vector<double> expected) {
        const std::vector<double> found = law.quantiles(levels, 40'000, 1);
        for (std::size_t i = 0; i < levels.size(); ++i) {
            CAPTURE(law.law, law.predictions[0], i);
            // Four standard errors of such a quantile, and a count may fall on the next integer.
            CHECK(std::abs(found[i] - expected[i]) <=
                  0.025 * (expected[2] - expected[0]) + (expected[2] > 20 ? 1 : 0));
        }
    };
    check({ErrorLaw::poisson, {2.5}}, {0, 2, 5});
    check({ErrorLaw::poisson, {400}}, {367, 400, 433});
    check({ErrorLaw::poisson, {1e10}}, {9999835515, 1e+10, 1.000016449e+10});
    check({ErrorLaw::poisson, {0}}, {0, 0, 0});
    check({ErrorLaw::negative_binomial, {200}, {5}}, {77, 187, 368});
    check({ErrorLaw::negative_binomial, {200}, {0.4}}, {0, 72, 832});
    check({ErrorLaw::binomial, {0.107}, {}, 775}, {69, 83, 97});
    check({ErrorLaw::binomial, {0.5}, {}, 1e10}, {4999917757, 5000000000, 5000082243});
    check({ErrorLaw::lognormal, {4}, {0.5}}, {1.75745642, 4, 9.104066434});
    check({ErrorLaw::normal, {4}, {3}}, {-0.9345608809, 4, 8.934560881});
}

TEST_CASE("draws that differ widen the predictive distribution") {
    const std::vector<double> found = Predictive{ErrorLaw::normal, {0, 100}, {1, 2}}.quantiles(
        std::vector{0.25, 0.75}, 40'000, 1);
    CHECK(std::abs(found[0]) < 0.05);
    CHECK(found[1] == near(100, 1e-3));
}

TEST_CASE("the weighted interval score is twice the mean pinball loss, in three parts") {
    const std::vector levels{0.05, 0.25, 0.5, 0.75, 0.95};
    const std::vector<double> quantiles{2, 5, 6, 9, 20};
    for (const double observed : {-3.0, 2.0, 5.5, 6.0, 12.0, 40.0}) {
        double loss = 0;
        for (std::size_t i = 0; i < levels.size(); ++i) {
            loss += ((observed < quantiles[i] ? 1 : 0) - levels[i]) * (quantiles[i] - observed);
        }
        CHECK(interval_score(levels, quantiles, observed).total() == near(2 * loss / 5, 1e-12));
    }
    const IntervalScore high = interval_score(levels, quantiles, 12);
    CHECK(high.dispersion == near((0.05 * 18 + 0.25 * 4) / 2.5, 1e-12));
    CHECK(high.underprediction == near((3 + 6.0 / 2) / 2.5, 1e-12));
    CHECK(high.overprediction == 0);
}

TEST_CASE("a delay's daily weights keep its total and its mean") {
    using Kind = Law::Kind;
    for (const Kind kind : {Kind::gamma, Kind::lognormal, Kind::uniform, Kind::triangular}) {
        for (const double sd : {0.02, 2.0}) {
            const std::vector<double> weights =
                delay_weights(Law::with_moments(kind, 5.3, sd), 999);
            double mean = 0;
            for (std::size_t day = 0; day < weights.size(); ++day) {
                mean += weights[day] * static_cast<double>(day);
            }
            CAPTURE(kind, sd);
            CHECK(std::accumulate(weights.begin(), weights.end(), 0.0) == near(1, 1e-8));
            CHECK(mean == near(5.3, 1e-6));
        }
    }
}
