#include "chance/samplers.hpp"
#include "chance/streams.hpp"
#include "core/lanes.hpp"
#include "support/catch.hpp"

#include <Random123/philox.h>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/poisson.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace cordon::chance {
namespace {

using test::near;

using Numbers = std::vector<double>;

/// Counters for a number of draws, which differ in both halves as a batch's do.
struct Trial {
    explicit Trial(std::size_t draws)
        : count(draws), streams(draws + draw_padding), positions(streams) {
        for (std::size_t i = 0; i < streams.size(); ++i) {
            streams[i] = i % 1000;
            positions[i] = i / 1000 << 32U;
        }
    }

    Counters counters(std::uint64_t seed = 1) const {
        return {count, key_of(seed, Purpose::leaving), streams.data(), positions.data()};
    }
    Numbers all(double value) const {
        Numbers filled(streams.size(), value);
        return filled;
    }

    std::size_t count;
    std::vector<std::uint64_t> streams, positions;
};

const Trial& large_trial() {
    static const Trial trial(200'000);
    return trial;
}

const Samplers& best() { return samplers_for(best_instruction_set()); }

/// The p-value of Pearson's test, over cells a quarter of `sd` wide or of single counts. Cells that
/// expect under 10 draws are joined.
double fit_of(const Numbers& draws, double mean, double sd,
              const std::function<double(double)>& up_to) {
    const std::size_t count = large_trial().count;
    const double cell = std::ceil(sd / 4);
    const double first = std::max(0.0, std::floor(mean - 6 * sd));
    Numbers seen(static_cast<std::size_t>((12 * sd + 8) / cell));
    const double* const drawn = draws.data();
    const auto last = static_cast<double>(seen.size() - 1);
    bool are_counts = true;
    for (std::size_t i = 0; i < count; ++i) {
        are_counts = are_counts && drawn[i] >= 0 && drawn[i] == std::floor(drawn[i]);
        const double place = (drawn[i] - first) / cell;
        ++seen[static_cast<std::size_t>(place < 0 ? 0 : (place > last ? last : place))];
    }
    REQUIRE(are_counts);
    const auto total = static_cast<double>(count);
    double statistic = 0;
    double cells = 0;
    double observed = 0;
    double closed = 0;
    for (std::size_t index = 0; index < seen.size(); ++index) {
        const bool is_last = index + 1 == seen.size();
        const double below =
            is_last ? total : total * up_to(first + static_cast<double>(index + 1) * cell - 1);
        observed += seen[index];
        if (is_last || (below - closed >= 10 && total - below >= 10)) {
            statistic += std::pow(observed - (below - closed), 2) / (below - closed);
            ++cells;
            observed = 0;
            closed = below;
        }
    }
    REQUIRE(cells >= 2);
    return cdf(complement(boost::math::chi_squared(cells - 1), statistic));
}

/// Past a variance of 1e8, Boost's series take long and the normal law with its term for skewness
/// is right to 1e-8.
double nearly_normal(double k, double mean, double sd, double skewness) {
    const double z = (k + 0.5 - mean) / sd;
    return std::erfc(-z / std::sqrt(2)) / 2 -
           skewness / 6 * (z * z - 1) * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
}

double binomial_fit(const Numbers& draws, double n, double p) {
    const double sd = std::sqrt(n * p * (1 - p));
    return fit_of(draws, n * p, sd, [&](double k) {
        return sd > 1e4 ? nearly_normal(k, n * p, sd, (1 - 2 * p) / sd)
                        : cdf(boost::math::binomial(n, p), std::min(k, n));
    });
}

/// Of about 100 tests, one would fail by chance with one seed in a thousand.
constexpr double least_p_value = 1e-5;

} // namespace

TEST_CASE("The random bits are those of Random123's Philox4x32-10") {
    Trial trial(64);
    for (std::size_t i = 1; i < trial.count; ++i) {
        trial.streams[i] = key_of(i, Purpose::leaving);
        trial.positions[i] = key_of(i + 100, Purpose::leaving);
    }
    const auto low = [](std::uint64_t word) { return static_cast<std::uint32_t>(word); };
    const auto uniform = [](std::uint32_t word) { return (word + 0.5) * 0x1p-32; };
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        const Counters counters = trial.counters();
        Numbers waits = trial.all(0);
        Numbers uniforms = waits;
        samplers_for(set).exponential(counters, waits.data(), uniforms.data());
        for (std::size_t i = 0; i < trial.count; ++i) {
            const std::uint64_t pair = trial.positions[i] / 2;
            const std::size_t first = trial.positions[i] % 2 * 2;
            const auto words =
                r123::Philox4x32()({{low(trial.streams[i]), low(trial.streams[i] >> 32U), low(pair),
                                     low(pair >> 32U)}},
                                   {{low(counters.key), low(counters.key >> 32U)}});
            CHECK(uniforms[i] == uniform(words[first + 1]));
            CHECK(waits[i] == near(-std::log(uniform(words[first])), 0, 3e-11));
        }
    }
}

TEST_CASE("Binomial draws pass chi-square tests, at any size and near either end") {
    const Trial& trial = large_trial();
    // The chance of the rarer outcome.
    const std::vector<std::pair<double, double>> laws{
        {1, 0.3},    {5, 0.5},      {31, 0.5},     {33, 0.49},    {40, 0.45},   {100, 0.03},
        {1000, 0.2}, {1e6, 1.5e-5}, {1e6, 1.7e-5}, {1e6, 0.025},  {3e9, 1e-12}, {3e9, 1e-9},
        {3e9, 1e-7}, {3e9, 0.4},    {1e15, 3e-15}, {1e15, 5e-14}, {1e15, 0.3}};
    for (std::uint64_t seed = 0; const auto& [n, p] : laws) {
        CAPTURE(n, p);
        const Numbers sizes = trial.all(n);
        Numbers out = trial.all(0);
        const auto staying = [&] {
            std::ranges::transform(out, sizes, out.begin(),
                                   [](double k, double of) { return of - k; });
            return out;
        };
        best().binomial_by_hazard(trial.counters(++seed), sizes.data(),
                                  trial.all(-std::log1p(-p)).data(), out.data());
        CHECK(binomial_fit(out, n, p) > least_p_value);
        best().binomial_by_hazard(trial.counters(++seed), sizes.data(),
                                  trial.all(-std::log(p)).data(), out.data());
        CHECK(binomial_fit(staying(), n, p) > least_p_value);
        best().binomial_by_odds(trial.counters(++seed), sizes.data(), trial.all(7 * (1 - p)).data(),
                                trial.all(7 * p).data(), out.data());
        CHECK(binomial_fit(staying(), n, p) > least_p_value);
    }
}

TEST_CASE("Poisson draws pass chi-square tests") {
    const Trial& trial = large_trial();
    for (std::uint64_t seed = 0;
         const double mean : {1e-3, 0.7, 9.0, 15.9, 16.0, 60.0, 1e4, 5e9, 1e15}) {
        CAPTURE(mean);
        Numbers out = trial.all(0);
        best().poisson(trial.counters(++seed), trial.all(mean).data(), out.data());
        const double sd = std::sqrt(mean);
        CHECK(fit_of(out, mean, sd, [&](double k) {
                  return sd > 1e4 ? nearly_normal(k, mean, sd, 1 / sd)
                                  : cdf(boost::math::poisson(mean), k);
              }) > least_p_value);
    }
}

TEST_CASE("A chance of 0 or 1 takes nobody or everybody") {
    const Trial trial(5);
    const double endless = std::numeric_limits<double>::infinity();
    const Numbers sizes{0, 7, 7, 1e15, 1e15, 0, 0, 0};
    Numbers out(8);
    best().binomial_by_hazard(trial.counters(), sizes.data(),
                              Numbers{endless, 0, endless, 0, 1e9, 0, 0, 0}.data(), out.data());
    CHECK(out == Numbers{0, 0, 7, 0, 1e15, 0, 0, 0});
    best().binomial_by_odds(trial.counters(), sizes.data(),
                            Numbers{1, 0, 2, 0, 1e-300, 0, 0, 0}.data(),
                            Numbers{1, 0, 0, 3, 0, 0, 0, 0}.data(), out.data());
    CHECK(out == Numbers{0, 0, 7, 0, 1e15, 0, 0, 0});
}

TEST_CASE("A draw is the same alone, among others and with any instruction set") {
    const Trial trial(3001);
    Numbers sizes = trial.all(0);
    Numbers hazards = sizes;
    for (std::size_t i = 0; i < trial.count; ++i) {
        sizes[i] = std::floor(std::pow(1.5, i % 61)) - 1;
        hazards[i] = 8 * std::pow(0.6, i % 37);
    }
    const auto draw_all = [&](const Samplers& samplers, std::size_t first, std::size_t count) {
        const Counters counters{count, 5, &trial.streams[first], &trial.positions[first]};
        std::vector<Numbers> out(5, Numbers(count + draw_padding));
        samplers.binomial_by_hazard(counters, &sizes[first], &hazards[first], out[0].data());
        samplers.binomial_by_odds(counters, &sizes[first], &hazards[first], &hazards[first + 1],
                                  out[1].data());
        samplers.poisson(counters, &sizes[first], out[2].data());
        samplers.exponential(counters, out[3].data(), out[4].data());
        Numbers by_draw;
        for (std::size_t i = 0; i < count; ++i) {
            for (const Numbers& kind : out) {
                by_draw.push_back(kind[i]);
            }
        }
        return by_draw;
    };
    Numbers alone;
    for (std::size_t i = 0; i < trial.count; ++i) {
        std::ranges::copy(draw_all(best(), i, 1), std::back_inserter(alone));
    }
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        CHECK((draw_all(samplers_for(set), 0, trial.count) == alone));
    }
}

} // namespace cordon::chance
