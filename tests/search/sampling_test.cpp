#include "search/law.hpp"
#include "search/problems.hpp"
#include "search/sensitivity.hpp"
#include "search/sobol.hpp"
#include "search/statistics.hpp"
#include "support/catch.hpp"

#include <numbers>
#include <set>

namespace cordon::test {
namespace {

using namespace search;
using Kind = Law::Kind;
using std::numbers::pi;

TEST_CASE("Scrambled Sobol' points keep one point in every stratum, and change with the seed") {
    const Points points = sobol_points(40, 256, 7);
    const auto cell = [&](std::size_t i, std::size_t k, int cells) {
        return static_cast<int>(points[i][k] * cells);
    };
    for (std::size_t k = 0; k < points.dimensions(); ++k) {
        std::set<int> strata;
        for (std::size_t i = 0; i < points.size(); ++i) {
            strata.insert(cell(i, k, 256));
        }
        CHECK(strata.size() == 256);
    }
    std::set<int> squares;
    for (std::size_t i = 0; i < points.size(); ++i) {
        squares.insert(16 * cell(i, 0, 16) + cell(i, 1, 16));
    }
    CHECK(squares.size() == 256);
    CHECK(points.copy(0) != sobol_points(40, 256, 8).copy(0));
}

TEST_CASE("Each law's quantiles match its closed form") {
    CHECK(Law{Kind::uniform, {2, 6}}.quantile(0.25) == 3);
    CHECK(Law{Kind::normal, {1, 2}}.quantile(0.975) == near(1 + 2 * 1.959963984540054, 1e-14));
    CHECK(Law{Kind::lognormal, {1, 2}}.quantile(0.975) ==
          near(std::exp(1 + 2 * 1.959963984540054), 1e-14));
    CHECK(Law{Kind::gamma, {1, 3}}.quantile(0.5) == near(3 * std::numbers::ln2, 1e-14));
    CHECK(Law{Kind::beta, {2, 1}}.quantile(0.49) == near(0.7, 1e-14));
    CHECK(Law{Kind::triangular, {0, 1, 4}}.quantile(0.0625) == near(0.5, 1e-14));
}

TEST_CASE("A law made from a mean and a deviation has them") {
    const Kind kind = GENERATE(Kind::uniform, Kind::normal, Kind::lognormal, Kind::gamma,
                               Kind::beta, Kind::triangular);
    const Law law = Law::with_moments(kind, 0.3, 0.05);
    const Points levels = sobol_points(1, 4096, 1);
    std::vector<double> values;
    std::vector<double> squares;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        values.push_back(law.quantile(levels[i][0]));
        squares.push_back(square(values.back() - 0.3));
    }
    CHECK(mean(values) == near(0.3, 1e-3));
    CHECK(std::sqrt(mean(squares)) == near(0.05, 5e-3));
    CHECK(law.below(law.quantile(0.2)) == near(0.2, 1e-12));
    CHECK(law.below(-std::numeric_limits<double>::infinity()) == 0);
    CHECK(law.below(std::numeric_limits<double>::infinity()) == 1);
}

TEST_CASE("A tail mean splits the value at its edge") {
    const std::vector<double> sample{10, 20, 30, 40, 50};
    CHECK(tail_mean(sample, 0) == near(30, 1e-15));
    CHECK(tail_mean(sample, 0.5) == near((50 + 40 + 30 / 2.0) / 2.5, 1e-15));
    CHECK(tail_mean(sample, 0.99) == 50);
    CHECK(mean(std::vector<double>(3, 0.1)) == 0.1);
}

TEST_CASE("A scan stays within 32 MB, whatever the budget") {
    const Points scan = scan_points(2000, 1'000'000'000, 1);
    CHECK(scan.size() > 2000);
    CHECK(scan.size() * scan.dimensions() * sizeof(double) <= 32U << 20U);
}

TEST_CASE("The indices of the Ishigami function match its closed form, inside their intervals") {
    const Points design = sensitivity_design(3, 8192, GENERATE(1U, 2U, 3U));
    std::vector<double> outcomes;
    for (std::size_t i = 0; i < design.size(); ++i) {
        const auto x = [&](std::size_t k) { return pi * (2 * design[i][k] - 1); };
        // The offset must not matter.
        outcomes.push_back(1e6 + std::sin(x(0)) * (1 + 0.1 * std::pow(x(2), 4)) +
                           7 * square(std::sin(x(1))));
    }
    const double v1 = square(1 + 0.1 * std::pow(pi, 4) / 5) / 2;
    const double v2 = 49.0 / 8;
    const double v13 = 0.01 * std::pow(pi, 8) * 8 / 225;
    const auto check = [&](const Index& index, double part) {
        const double exact = part / (v1 + v2 + v13);
        CHECK(index.value == near(exact, 0, 0.01));
        CHECK(index.lower < exact);
        CHECK(index.upper > exact);
        CHECK(index.upper - index.lower < 0.08);
    };
    const std::vector<Sensitivity> indices = sensitivity_indices(outcomes, 3);
    check(indices[0].first, v1);
    check(indices[1].first, v2);
    check(indices[2].first, 0);
    check(indices[0].total, v1 + v13);
    check(indices[1].total, v2);
    check(indices[2].total, v13);
}

} // namespace
} // namespace cordon::test
