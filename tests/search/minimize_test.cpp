#include "search/minimize.hpp"
#include "search/problems.hpp"
#include "search/root.hpp"
#include "search/trust.hpp"
#include "support/catch.hpp"

#include <numbers>

namespace cordon::test {
namespace {

using namespace search;

Score rosenbrock(Values x) {
    double sum = 0;
    for (std::size_t k = 1; k < x.size(); ++k) {
        sum += 100 * square(x[k] - square(x[k - 1])) + square(1 - x[k - 1]);
    }
    return {sum};
}

/// A broad bowl, and a deeper strip 0.002 wide whose lowest point, (0.7, 0.51), is at its edge.
Score sliver(Values x) {
    const double past_edge = x[1] - (0.3 + 0.3 * x[0]);
    if (past_edge >= 0 && past_edge < 0.002) {
        return {0.5 + square(x[0] - 0.7) + 20 * past_edge};
    }
    return {1 + square(x[0] - 0.2) + square(x[1] - 0.8)};
}

std::pair<Minimum, Trust> settled(const Problem& problem) {
    Minimum minimum = minimize(problem);
    Trust trust = settle(problem, minimum);
    return {minimum, trust};
}

Root root_of(const std::function<double(double)>& function, Range range,
             double guess = Root::undefined) {
    return find_root(
        [&](Values x, std::span<double> y) { std::ranges::transform(x, y.begin(), function); },
        range, guess);
}

TEST_CASE("The global search follows Rosenbrock's valley to its end") {
    const std::size_t dimensions = GENERATE(2U, 5U, 12U);
    const Minimum minimum =
        minimize(problem_of(std::vector<Range>(dimensions, {-5, 10}), rosenbrock));
    for (const double value : minimum.point) {
        CHECK(value == near(1, 1e-5));
    }
}

TEST_CASE("The global search finds the deepest of Rastrigin's thousand basins") {
    const Problem problem = problem_of(std::vector<Range>(3, {-4, 6}), [](Values x) {
        double sum = 0;
        for (const double value : x) {
            sum += square(value) + 10 - 10 * std::cos(2 * std::numbers::pi * value);
        }
        return Score{sum};
    });
    CHECK(minimize(problem, {.seed = GENERATE(1U, 2U, 3U)}).score.objective < 1e-10);
}

TEST_CASE("A sliver beats a broad bowl, and its optimum stands back from the cliff") {
    const auto [minimum, trust] = settled(problem_of({{}, {}}, sliver));
    CHECK(minimum.score.objective == near(0.5, 5e-4));
    CHECK(minimum.score.objective == sliver(minimum.point).objective);
    CHECK(sliver(Point{minimum.point[0] + 1e-6, minimum.point[1] - 1e-6}).objective ==
          near(0.5, 5e-4));
    CHECK(trust.fragile);
    CHECK(trust.worst == near(1 + square(0.505) + square(0.295), 0.01));
}

TEST_CASE("A constrained optimum lies just inside its constraint, and is not called fragile") {
    const auto score = [](Values x) {
        return Score{x[0] + x[1], std::max(0.0, square(x[0]) + square(x[1]) - 1)};
    };
    const auto [minimum, trust] = settled(problem_of({{-2, 2}, {-2, 2}}, score));
    CHECK(minimum.score.objective == near(-std::numbers::sqrt2, 5e-5));
    CHECK(score(Point{minimum.point[0] - 1e-6, minimum.point[1] - 1e-6}).feasible());
    CHECK(trust.worst_violation > 0);
    CHECK(!trust.fragile);
}

TEST_CASE("A smooth optimum with a loss of 0 is neither fragile nor loose") {
    const auto [minimum, trust] = settled(problem_of({{}, {0, 300}}, [](Values x) {
        return Score{square(x[0] - 0.4) + square(x[1] / 300 - 0.5)};
    }));
    CHECK(minimum.score.objective < 1e-20);
    CHECK(trust.worst == near(2 * square(0.005), 1e-6));
    CHECK(!trust.fragile);
    for (const Trust::Value& value : trust.values) {
        CHECK(!value.loose);
        CHECK(!value.on_bound);
    }
}

TEST_CASE("A value on its bound is exactly there, and a value on a plateau is loose") {
    const auto [minimum, trust] = settled(problem_of({{1e-3, 7, true}, {0, 100}}, [](Values x) {
        return Score{std::max(0.0, 60 - x[1]) - x[0]};
    }));
    CHECK(minimum.point[0] == 7);
    CHECK(trust.values[0].on_bound);
    CHECK(!trust.values[0].loose);
    CHECK(trust.values[1].loose);
    CHECK(trust.values[1].from == near(62.5, 0, 2.5));
    CHECK(trust.values[1].to == 100);
}

TEST_CASE("Two values of which only the product matters are both loose") {
    const auto [minimum, trust] = settled(problem_of({{}, {}, {}}, [](Values x) {
        return Score{square(x[0] * x[1] - 0.25) + square(x[2] - 0.3)};
    }));
    CHECK(trust.values[0].loose);
    CHECK(trust.values[1].loose);
    CHECK(!trust.values[2].loose);
}

TEST_CASE("Failed points are avoided, and an impossible problem gives its nearest miss") {
    const Minimum partly =
        minimize(problem_of({{-1, 1}}, [](Values x) { return Score{std::sqrt(x[0] - 0.5)}; }));
    CHECK(partly.point[0] == near(0.5, 1e-9));
    CHECK(minimize(problem_of({{}, {}}, [](Values) { return Score{}; })).score.failed());

    const Minimum miss =
        minimize(problem_of({{}}, [](Values x) { return Score{x[0], 1 + std::abs(x[0] - 0.3)}; }));
    CHECK(!miss.score.feasible());
    CHECK(miss.point[0] == near(0.3, 1e-9));
}

TEST_CASE("A search keeps to its ranges and about to its budget, and repeats itself") {
    const std::size_t budget = GENERATE(1U, 200U, 5000U);
    bool inside = true;
    const Problem problem = problem_of({{-1, 0.5}, {2, 3}}, [&](Values x) {
        inside = inside && x[0] >= -1 && x[0] <= 0.5 && x[1] >= 2 && x[1] <= 3;
        return rosenbrock(x);
    });
    const Minimum minimum = minimize(problem, {.evaluations = budget});
    CHECK(inside);
    CHECK(minimum.evaluations <= budget + 30);
    CHECK(minimum.point == minimize(problem, {.evaluations = budget}).point);
}

TEST_CASE("Interchangeable values come out in the order of the start") {
    const Problem problem = problem_of({{}, {}}, [](Values x) {
        return Score{square(std::max(x[0], x[1]) - 0.8) + square(std::min(x[0], x[1]) - 0.1)};
    });
    const std::uint64_t seed = GENERATE(1U, 2U, 3U, 4U);
    CHECK(minimize(problem, {seed, 2000, {0.6, 0.5}}).point[0] == near(0.8, 1e-6));
    CHECK(minimize(problem, {seed, 2000, {0.5, 0.6}}).point[0] == near(0.1, 1e-6));
}

TEST_CASE("The local search stays in the basin where it starts, even from a bound") {
    const Minimum minimum = minimize_locally(problem_of({{}, {}}, sliver), {.start = {0, 1}});
    CHECK(minimum.point[0] == near(0.2, 1e-6));
    CHECK(minimum.point[1] == near(0.8, 1e-6));
}

TEST_CASE("A root is found to the last digits, on any scale") {
    CHECK(root_of([](double x) { return x * x - 2; }, {0, 100}).value ==
          near(std::numbers::sqrt2, 4e-16));
    CHECK(root_of([](double x) { return std::log(x) + 20; }, {1e-12, 1, true}).value ==
          near(std::exp(-20), 1e-14));
    CHECK(root_of([](double x) { return std::log(x) + 20; }, {0, 1}).value ==
          near(std::exp(-20), 1e-14));
    CHECK(root_of([](double x) { return x - 1; }, {0, 1}).value == 1);
}

TEST_CASE("Of several roots the one nearest to the guess is taken") {
    const Root root = root_of([](double x) { return std::sin(x); }, {1, 10}, 7);
    CHECK(root.value == near(2 * std::numbers::pi, 1e-15));
    CHECK(root.crossings == 3);
}

TEST_CASE("A jump over zero, a miss and a failure are not taken for roots") {
    const Root jump = root_of([](double x) { return x < 0.3 ? -1 : 1; }, {0, 1});
    CHECK(jump.status == Root::Status::jump);
    CHECK(jump.value == near(0.3, 1e-12));
    const Root miss = root_of([](double x) { return x + 2; }, {0, 1});
    CHECK(miss.status == Root::Status::no_crossing);
    CHECK(miss.value == 0);
    CHECK(miss.residual == 2);
    CHECK(root_of([](double) { return Root::undefined; }, {0, 1}).status == Root::Status::failed);
    CHECK(root_of([](double x) { return x < 0.3 ? -1 : 0.8 - x; }, {0, 1}).value ==
          near(0.8, 1e-15));
}

} // namespace
} // namespace cordon::test
