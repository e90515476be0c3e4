// Runs share a batch in whatever order and company the driver chooses.
#include "engine/rig.hpp"
#include "engine/run_order.hpp"
#include "support/catch.hpp"

#include <bit>
#include <cmath>
#include <set>

namespace cordon::test {

TEST_CASE("runs that wait for each other give the bits that they give alone") {
    const std::string method = GENERATE("dop853", "dopri5");
    Rig rig("cordon: 1\nmodel: sird_social\npolicy: {plugin: ladder, levels: [0.6, 0.2]}\n"
            "metrics: {a: final(D), b: argmax(I), c: 'at(I, 90)', d: first_day(R > 0.3)}\n"
            "solver: {method: " +
            method + "}\n");
    // Clusters that switch together, in a scrambled order, and two levels that are refused.
    std::vector<double> levels{-1, missing};
    for (int run = 0; run < 300; ++run) {
        levels.push_back(0.05 + 0.18 * (run * 3 % 5) + 1e-4 * (run * 37 % 101));
    }
    const Outcomes together = rig.simulator.run(rig.points("policy.levels.0", levels));
    CHECK(together.errors.size() == 2);
    for (std::size_t run = 2; run < levels.size(); ++run) {
        const Outcomes alone = rig.simulator.run(rig.points("policy.levels.0", {levels[run]}));
        for (std::size_t metric = 0; metric < alone.width; ++metric) {
            REQUIRE(std::bit_cast<std::uint64_t>(together.of(run)[metric]) ==
                    std::bit_cast<std::uint64_t>(alone.values[metric]));
        }
    }
}

TEST_CASE("a grid of points is taken in square tiles, each point once") {
    std::vector<RunState> runs;
    for (int x = 0; x < 32; ++x) {
        for (int y = 0; y < 32; ++y) {
            runs.push_back({.record = {infinity, 1.0 * x, 7, 1.0 * y}});
        }
    }
    const std::vector<RunState*> order = similar_together(runs, 4);
    CHECK(std::set(order.begin(), order.end()).size() == runs.size());
    for (std::size_t first = 0; first < order.size(); first += 64) {
        std::set<std::pair<double, double>> tiles;
        for (const RunState* run : std::span(order).subspan(first, 64)) {
            tiles.emplace(std::floor(run->record[1] / 8), std::floor(run->record[3] / 8));
        }
        CHECK(tiles.size() == 1);
    }
}

} // namespace cordon::test
