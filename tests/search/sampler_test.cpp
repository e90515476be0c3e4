// The sampler on posteriors that are known in closed form.
#include "search/bayes/sampler.hpp"
#include "search/statistics.hpp"
#include "support/catch.hpp"

#include <numbers>

namespace cordon::search {
namespace {

using test::near;
using Values = std::span<const double>;

BayesProblem bayes_problem(Priors priors, const std::function<double(Values)>& log_likelihood) {
    return {std::move(priors), [log_likelihood](const Points& points, std::span<double> logs) {
                for (std::size_t i = 0; i < points.size(); ++i) {
                    logs[i] = log_likelihood(points[i]);
                }
            }};
}

Priors flat_between(double min, double max, std::size_t count) {
    return {std::vector(count, Range{min, max}), std::vector<Prior>(count)};
}

Posterior sampled(const BayesProblem& problem, const SamplerOptions& options = {},
                  std::size_t threads = 1) {
    Workers workers(threads);
    return sample_posterior(problem, options, workers);
}

double log_normal_density(double x, double centre, double spread) {
    return -(x - centre) * (x - centre) / (2 * spread * spread) -
           std::log(spread * std::sqrt(2 * std::numbers::pi));
}

void check_moments(const Posterior& posterior, std::size_t k, double centre, double spread) {
    CAPTURE(k);
    CHECK(mean(posterior.draws.column(k)) == near(centre, 0, 0.1 * spread));
    CHECK(deviation(posterior.draws.column(k)) == near(spread, 0.1));
}

/// 3 of 20 under beta(0.5, 2), a value held at 7, and a count of 4 under gamma(2, scale 3).
BayesProblem conjugate_problem() {
    return bayes_problem({{{0, 1}, {7, 7}, {1e-6, 1000, true}},
                          {{Law{Law::Kind::beta, {0.5, 2}}}, {}, {Law{Law::Kind::gamma, {2, 3}}}}},
                         [](Values x) {
                             return std::log(1140 * std::pow(x[0], 3) * std::pow(1 - x[0], 17)) +
                                    4 * std::log(x[2]) - x[2] - std::log(24);
                         });
}

TEST_CASE("Conjugate posteriors have their moments and their evidence") {
    const Posterior found = sampled(conjugate_problem());
    CHECK(found.converged());
    CHECK(found.modes.size() == 1);
    check_moments(found, 0, 3.5 / 22.5, std::sqrt(3.5 * 19 / 23.5) / 22.5);
    CHECK(found.draws.column(1) == std::vector(4000, 7.0));
    check_moments(found, 2, 6 * 0.75, std::sqrt(6) * 0.75);
    const double evidence =
        1140 * std::beta(3.5, 19) / std::beta(0.5, 2) * 5 * std::pow(0.75, 4) / 16;
    CHECK(found.evidence.log == near(std::log(evidence), 0, 0.03));
    CHECK(found.evidence.standard_error < 0.02);
}

TEST_CASE("The draws depend on neither the threads nor a stop", "[threads]") {
    const BayesProblem problem = conjugate_problem();
    SamplerOptions options{.draws_per_chain = 64};
    std::vector<std::string> states;
    options.observe = [&](const SamplerState& state) { states.push_back(state.to_bytes()); };
    const Posterior whole = sampled(problem, options);
    options.observe = {};
    CHECK(sampled(problem, options, 3).draws.column(0) == whole.draws.column(0));

    Workers workers(2);
    for (const std::size_t stop : {std::size_t{1}, states.size() - 2, states.size() - 1}) {
        const Posterior resumed = sample_posterior(problem, options, workers,
                                                   SamplerState::from_bytes(states[stop]).value());
        CHECK(resumed.draws.column(2) == whole.draws.column(2));
        CHECK(resumed.evidence.log == whole.evidence.log);
    }
    CHECK(!SamplerState::from_bytes(states.back().substr(0, states.back().size() / 2)));
}

TEST_CASE("Two modes are both found, in their right shares") {
    const Posterior found = sampled(bayes_problem(flat_between(-10, 10, 2), [](Values x) {
        return std::log(0.8 * std::exp(log_normal_density(x[0], -4, 0.5)) +
                        0.2 * std::exp(log_normal_density(x[0], 5, 0.1)) + 1e-300) +
               log_normal_density(x[1], 0, 1);
    }));
    CHECK(found.converged());
    REQUIRE(found.modes.size() == 2);
    CHECK(found.apart_in == std::vector<std::size_t>{0});
    CHECK(static_cast<double>(found.modes[1].size()) / 4000 == near(0.2, 0, 0.03));
    CHECK(mean(found.values_in(found.modes[1], 0)) == near(5, 0, 0.02));
    CHECK(found.evidence.log == near(-std::log(400), 0, 0.05));
}

TEST_CASE("A narrow peak that holds the mass is found, though tempering passes it by") {
    // The peak's broad foot is lower than the wide mode, and no draw of the prior comes near its
    // top.
    const Posterior found = sampled(bayes_problem(flat_between(-10, 10, 4), [](Values x) {
        double wide = 0;
        double squares = 0;
        for (const double value : x) {
            wide += log_normal_density(value, -4, 1);
            squares += (value - 5) * (value - 5);
        }
        return std::max(wide, 60 - 8 * std::log1p(squares / 1e-4));
    }));
    CHECK(found.converged());
    CHECK(std::ranges::min(found.draws.column(0)) > 4.9);
    // The integral of (1 + r^2 / s^2)^-8 over four dimensions is pi^2 s^4 / 42.
    CHECK(found.evidence.log ==
          near(60 + std::log(std::pow(std::numbers::pi, 2) * 1e-8 / 42 / 160'000), 0, 0.1));
}

TEST_CASE("A curved ridge is followed, and is one mode") {
    const Posterior found = sampled(bayes_problem(flat_between(-30, 30, 2), [](Values x) {
        return log_normal_density(x[0], 0, 1) + log_normal_density(x[1], x[0] * x[0], 0.1);
    }));
    CHECK(found.converged());
    CHECK(found.modes.size() == 1);
    check_moments(found, 0, 0, 1);
    check_moments(found, 1, 1, std::sqrt(2.01));
}

TEST_CASE("A random walk of 24 levels that is seen at its ends is a Brownian bridge", "[long]") {
    constexpr std::size_t count = 24;
    std::vector<Prior> walk(count);
    for (std::size_t k = 1; k < count; ++k) {
        walk[k] = {Law{Law::Kind::normal, {0, 0.1}}, k - 1};
    }
    const Posterior found =
        sampled(bayes_problem({std::vector(count, Range{-5, 5}), walk},
                              [](Values x) {
                                  return log_normal_density(x.front(), 0, 0.001) +
                                         log_normal_density(x.back(), 1, 0.001);
                              }),
                {.evaluations = 1e7}, 2);
    CHECK(found.converged());
    for (std::size_t k = 1; k + 1 < count; ++k) {
        const double part = static_cast<double>(k) / (count - 1);
        check_moments(found, k, part, 0.1 * std::sqrt((count - 1) * part * (1 - part)));
    }
    CHECK(found.evidence.log ==
          near(log_normal_density(1, 0, 0.1 * std::sqrt(count - 1)) - std::log(10), 0, 0.1));
}

TEST_CASE("Runs that fail count as impossible, and are reported") {
    const Posterior half = sampled(bayes_problem(flat_between(-10, 10, 1), [](Values x) {
        return x[0] < 0 ? missing : log_normal_density(x[0], 0, 1);
    }));
    check_moments(half, 0, std::sqrt(2 / std::numbers::pi), std::sqrt(1 - 2 / std::numbers::pi));
    CHECK(half.evidence.log == near(std::log(0.5 / 20), 0, 0.05));
    CHECK(half.in_prior.share == near(0.5, 0.01));
    CHECK(half.nearby.share > 0.002);
    CHECK(half.nearby.example.at(0) < 0);
    CHECK(sampled(bayes_problem(flat_between(0, 1, 1), [](Values) {
              return missing;
          })).draws.empty());
}

TEST_CASE("Chains that the budget cuts short are not called converged") {
    const Posterior found = sampled(
        bayes_problem(flat_between(-2, 2, 2),
                      [](Values x) { return log_normal_density(std::hypot(x[0], x[1]), 1, 1e-4); }),
        {.evaluations = 30'000});
    CHECK(!found.converged());
    CHECK(found.draws.size() == 4000);
}

TEST_CASE("R-hat and the effective sample sizes are ArviZ's") {
    // Four autoregressive chains, the first of them shifted. The figures are from ArviZ 0.23.4.
    const auto [memory, shift, length, rhat, ess, ess_tail] =
        GENERATE(table<double, double, int, double, double, double>(
            {{0, 0, 100, 0.9984747856, 395.6547416, 331.3103061},
             {0.8, 0, 250, 1.0406699358, 88.6024367, 266.7257171},
             {0.5, 0.2, 101, 1.0608015108, 74.4566844, 178.9814422}}));
    std::vector<double> draws;
    std::uint64_t state = 1;
    for (int chain = 0; chain < 4; ++chain) {
        double value = 0;
        for (int i = 0; i < length; ++i) {
            state = state * 48271 % 2147483647;
            value = memory * value + static_cast<double>(state) / 2147483647 - 0.5;
            draws.push_back(value + (chain == 0 ? shift : 0));
        }
    }
    const Mixing found = mixing_of(draws, 4);
    CHECK(found.rhat == near(rhat, 1e-6));
    CHECK(found.ess == near(ess, 1e-3));
    CHECK(found.ess_tail == near(ess_tail, 1e-3));
}

} // namespace
} // namespace cordon::search
