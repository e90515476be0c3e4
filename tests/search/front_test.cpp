#include "search/front.hpp"
#include "search/hypervolume.hpp"
#include "search/problems.hpp"
#include "support/catch.hpp"

#include <numbers>
#include <numeric>

namespace cordon::test {
namespace {

using namespace search;
using std::numbers::pi;

/// `function` gives the objectives and then the violation.
std::vector<FrontPoint> front_of(std::size_t dimensions, std::size_t objectives,
                                 const std::function<Point(Values)>& function,
                                 std::size_t size = 200) {
    const FrontProblem problem{
        std::vector<Range>(dimensions), objectives,
        [&](const Points& points, Points& results, std::span<double> violations) {
            for (std::size_t i = 0; i < points.size(); ++i) {
                const Point all = function(points[i]);
                std::copy(all.begin(), all.end() - 1, results[i].begin());
                violations[i] = all.back();
            }
        }};
    return find_front(problem, size);
}

double volume_of(const std::vector<FrontPoint>& front, const Point& reference) {
    std::vector<Point> objectives(front.size());
    std::ranges::transform(front, objectives.begin(), &FrontPoint::objectives);
    return hypervolume(objectives, reference);
}

/// The problems of Zitzler, Deb and Thiele (2000): the first without waves, the third with them.
Point zdt(Values x, double waves) {
    const double g = 1 + 9 * std::accumulate(x.begin() + 1, x.end(), 0.0) / 29;
    return {x[0], g - std::sqrt(x[0] * g) - waves * x[0] * std::sin(10 * pi * x[0]), 0};
}

TEST_CASE("The hypervolume counts overlaps once, and ignores points beyond the reference") {
    CHECK(hypervolume({{1, 3}, {2, 2}, {3, 1}, {3, 3}, {5, 0}}, Point{4, 4}) == 6);
    CHECK(hypervolume({{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}, Point{2, 2, 2}) == 4);
    CHECK(hypervolume({}, Point{1, 1}) == 0);
}

TEST_CASE("The front of ZDT1 is found from end to end") {
    const auto front = front_of(30, 2, [](Values x) { return zdt(x, 0); });
    REQUIRE(front.size() == 200);
    CHECK(volume_of(front, {1, 1}) > 0.995 * 2 / 3);
    CHECK(front.front().objectives[0] == near(0, 0, 1e-6));
    CHECK(front.back().objectives[1] == near(0, 0, 1e-4));
    CHECK(std::ranges::is_sorted(front, {}, &FrontPoint::objectives));
}

TEST_CASE("All five pieces of the front of ZDT3 are found") {
    const auto front = front_of(30, 2, [](Values x) { return zdt(x, 1); });
    std::vector<Point> exact;
    for (int i = 0; i <= 10'000; ++i) {
        exact.push_back(zdt(Point{i / 1e4}, 1));
    }
    CHECK(volume_of(front, {1, 1}) > 0.995 * hypervolume(exact, Point{1, 1}));
    for (const double inside : {0.05, 0.22, 0.43, 0.635, 0.84}) {
        CHECK(std::ranges::any_of(front, [&](const FrontPoint& member) {
            return std::abs(member.objectives[0] - inside) < 0.01;
        }));
    }
}

TEST_CASE("Fronts of three and four objectives lie on the sphere of DTLZ2, and reach its corners") {
    const std::size_t objectives = GENERATE(3U, 4U);
    const auto front = front_of(objectives + 2, objectives, [&](Values x) {
        double radius = 1 + squared_distance(x.last(3), Point(3, 0.5));
        Point result;
        for (std::size_t k = 0; k + 1 < objectives; ++k) {
            result.push_back(radius * std::sin(x[k] * pi / 2));
            radius *= std::cos(x[k] * pi / 2);
        }
        result.insert(result.end(), {radius, 0});
        return result;
    });
    double radii = 0;
    Point furthest(objectives);
    for (const FrontPoint& member : front) {
        radii += std::sqrt(squared_distance(member.objectives, Point(objectives)));
        std::ranges::transform(furthest, member.objectives, furthest.begin(), std::ranges::max);
    }
    CHECK(radii / 200 == near(1, 0.005));
    CHECK(std::ranges::min(furthest) > 0.98);
}

TEST_CASE("A constraint shapes the front, and no failed point is on it") {
    const auto front = front_of(2, 2, [](Values x) {
        const double outside = square(1 - x[0]) + square(1 - x[1]) - 1;
        return Point{x[0] > 0.95 ? Score{}.objective : x[0], x[1], std::max(0.0, outside)};
    });
    CHECK(volume_of(front, {1, 1}) > 0.995 * pi / 4);
    CHECK(std::ranges::all_of(front, [](const FrontPoint& member) {
        return member.violation == 0 && member.point[0] <= 0.95;
    }));
}

TEST_CASE("Objectives that agree give one point, and impossible constraints the nearest miss") {
    CHECK(front_of(1, 2, [](Values x) { return Point{x[0], 2 * x[0], 0}; }, 10).size() == 1);
    CHECK(front_of(1, 2, [](Values) { return Point{Score{}.objective, 0, 0}; }, 10).empty());
    const auto miss = front_of(1, 2, [](Values x) { return Point{x[0], -x[0], 2 - x[0]}; }, 10);
    REQUIRE(miss.size() == 1);
    CHECK(miss.front().violation == 1);
}

} // namespace
} // namespace cordon::test
