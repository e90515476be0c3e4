// Expected values come from R's densities, or from differences of the log-likelihood.
#include "search/fit/likelihood.hpp"
#include "support/catch.hpp"

using namespace cordon::search;
using cordon::test::near;

namespace {

const std::vector<double> reported{1, 3, 17, 250};
const std::vector<double> tested{20, 20, 100, 775};
const std::vector<double> expected_means{0.5, 4, 12.5, 300};
const std::vector<double> expected_shares{0.01, 0.2, 0.15, 0.3};

/// A billionth is added to each mean count.
constexpr double rounding = 1e-9;

Likelihood of_reported(Noise noise) {
    Likelihood likelihood;
    likelihood.add_series(reported, noise,
                          noise.law == ErrorLaw::binomial ? tested : std::vector<double>());
    return likelihood;
}

} // namespace

TEST_CASE("each law's log-likelihood has all its constants, however its noise is given") {
    struct Case {
        ErrorLaw law;
        double noise;
        double expected;
    };
    for (const auto& [law, noise, expected] :
         {Case{ErrorLaw::normal, 20, -18.810558227035},
          Case{ErrorLaw::lognormal, 0.4, -11.623258941469},
          Case{ErrorLaw::negative_binomial, 0.3, -16.782618306474},
          Case{ErrorLaw::negative_binomial, 11.9, -11.473684973833},
          Case{ErrorLaw::negative_binomial, 12, -11.46917106014},
          Case{ErrorLaw::negative_binomial, 500, -12.599775470392},
          Case{ErrorLaw::negative_binomial, 1e18, -13.993323190128},
          Case{ErrorLaw::negative_binomial, cordon::infinity, -13.993323190128}}) {
        CAPTURE(law, noise);
        std::vector<double> with_noise = expected_means;
        with_noise.push_back(noise);
        CHECK(of_reported({law, noise}).log_likelihood(expected_means, {}) ==
              near(expected, rounding));
        CHECK(of_reported({law, noise}).cost(expected_means) == near(-expected, rounding));
        CHECK(of_reported({law}).log_likelihood(expected_means, std::vector{noise}) ==
              near(expected, rounding));
        CHECK(of_reported({law, cordon::missing, true}).log_likelihood(with_noise, {}) ==
              near(expected, rounding));
    }
    CHECK(of_reported({ErrorLaw::poisson}).log_likelihood(expected_means, {}) ==
          near(-13.993323190128, rounding));
    CHECK(of_reported({ErrorLaw::binomial}).log_likelihood(expected_shares, {}) ==
          near(-10.195644315095, rounding));
}

TEST_CASE("a failed run, or a noise that is not above 0, has no likelihood") {
    const Likelihood likelihood = of_reported({ErrorLaw::negative_binomial});
    CHECK(likelihood.log_likelihood(expected_means, std::vector<double>{0.0}) == -cordon::infinity);
    CHECK(likelihood.log_likelihood(std::vector<double>{1, 2, cordon::missing, 4.0},
                                    std::vector<double>{3.0}) == -cordon::infinity);
}

TEST_CASE("the gradient is the log-likelihood's, in the predictions and in the noise") {
    for (const ErrorLaw law : {ErrorLaw::normal, ErrorLaw::poisson, ErrorLaw::negative_binomial,
                               ErrorLaw::lognormal, ErrorLaw::binomial}) {
        const Likelihood likelihood =
            of_reported({law, cordon::missing, Noise{law}.has_parameter()});
        std::vector<double> at = law == ErrorLaw::binomial ? expected_shares : expected_means;
        at.resize(likelihood.width(), 2.5);
        const Slopes slopes = likelihood.slopes(at, 0);
        for (std::size_t i = 0; i < at.size(); ++i) {
            std::vector<double> up = at;
            std::vector<double> down = at;
            up[i] *= 1 + 1e-5;
            down[i] *= 1 - 1e-5;
            CAPTURE(law, i);
            CHECK(slopes.gradient[i] ==
                  near((likelihood.cost(down) - likelihood.cost(up)) / (up[i] - down[i]), 1e-5));
            CHECK(slopes.information[i] > 0);
        }
    }
}

TEST_CASE("values that have no chance are listed") {
    using Indices = std::vector<std::size_t>;
    CHECK(of_reported({ErrorLaw::poisson}).ruled_out(std::vector<double>{0, 1, -1, 1e-3}) ==
          Indices{0, 2});
    CHECK(of_reported({ErrorLaw::lognormal}).ruled_out(std::vector<double>{1, 0, 1, 1e-3}) ==
          Indices{1});
    CHECK(of_reported({ErrorLaw::binomial}).ruled_out(std::vector<double>{0, 0.5, 1, 83}) ==
          Indices{0, 2, 3});
    CHECK(of_reported({ErrorLaw::normal}).ruled_out(std::vector<double>{0, 0, 0, -1.0}).empty());
}
