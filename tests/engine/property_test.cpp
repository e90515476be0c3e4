#include "core/lanes.hpp"
#include "document/yaml.hpp"
#include "study/stages/simulation.hpp"
#include "study/study.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace cordon::test {
namespace {

const std::array scenarios{
    "model: sird_icu\npolicy: {plugin: lockdown, start: 30, severity: 0.5, length: 50}\n",
    "model: sird_social\npolicy: {plugin: ladder, levels: [0.5, 0.2]}\n",
    "model: sird_icu\npolicies:\n"
    "  a: {plugin: trigger, start_above: 0.05, stop_below: 0.01, level: 0.5, delay: 2}\n"
    "  b: {plugin: schedule, ramp: true, steps: [{day: 10, level: 0.5}, {day: 200, level: 0.1}]}\n",
};

struct Bench {
    Bench(const std::string& text, std::size_t threads)
        : registry(std::array{build_dir() / "lib/cordon/plugins"}),
          context(make_context(registry, threads, {})),
          simulation(context, Variant(parse_yaml({"s.yaml", text}), 1), {}) {}

    Registry registry;
    Context context;
    Simulation simulation;
};

/// Random reproduction numbers, seeds, horizons and levels, from none to total.
std::vector<double> any_points(const Simulation& simulation, int most) {
    const auto any_share = [] { return *rc::gen::resize(100, rc::gen::inRange(0, 1001)) / 1000.0; };
    std::vector<double> points;
    const int count = *rc::gen::resize(100, rc::gen::inRange(1, most + 1));
    for (int run = 0; run < count; ++run) {
        for (const Input& input : simulation.inputs()) {
            double value = input.value;
            if ((input.flags & CORDON_VARIABLE_LEVEL) != 0) {
                value = any_share();
            } else if (input.name == "model.i0") {
                value = std::pow(10, -7 * any_share());
            } else if (input.name == "model.r0" || input.name == "horizon") {
                value *= 0.1 + 3 * any_share();
            }
            points.push_back(value);
        }
    }
    return points;
}

template <class Property>
void check_property(Property property) {
    setenv("RC_PARAMS", "seed=20200317 max_success=25 noshrink=1", 0);
    CHECK(rc::check(property));
}

} // namespace

TEST_CASE("nobody is lost, and no compartment goes negative") {
    const Bench bench(GENERATE(from_range(scenarios)), 1);
    check_property([&] {
        const std::vector<double> points = any_points(bench.simulation, 8);
        RC_ASSERT(bench.simulation.run(points).errors.empty());
        for (const Table& days : bench.simulation.trace(points, {}, {}).trajectories) {
            double least = 0;
            double most_lost = 0;
            for (std::size_t day = 0; day < days.rows(); ++day) {
                double total = 0;
                for (const Column& state : std::span(days.columns).subspan(1, 4)) {
                    least = std::min(least, state.numbers[day]);
                    total += state.numbers[day];
                }
                most_lost = std::max(most_lost, std::abs(total - 1));
            }
            RC_ASSERT(least == 0);
            RC_ASSERT(most_lost < 1e-11);
        }
    });
}

TEST_CASE("a run gives the same bits alone, in any lane, and on any thread") {
    const std::string text = GENERATE(from_range(scenarios));
    const Bench alone(text, 1);
    const Bench together(text, 8);
    check_property([&] {
        const std::vector<double> points = any_points(alone.simulation, 150);
        const Outcomes all = together.simulation.run(points);
        const std::size_t width = alone.simulation.inputs().size();
        for (std::size_t run = 0; run * width < points.size(); run += 7) {
            const Outcomes one =
                alone.simulation.run(std::span(points).subspan(run * width, width));
            RC_ASSERT(std::ranges::equal(one.values, all.of(run)));
        }
    });
}

TEST_CASE("keeping a trajectory does not change the run") {
    const Bench bench(std::string(GENERATE(from_range(scenarios))) +
                          "metrics: {D: final(D), I: 'at(I, 20)'}\n",
                      1);
    check_property([&] {
        const std::vector<double> point = any_points(bench.simulation, 1);
        const Table days = bench.simulation.trace(point).table;
        const Outcomes outcomes = bench.simulation.run(point);
        RC_ASSERT(days.find("D")->numbers.back() == outcomes.values[0]);
        RC_ASSERT(days.find("I")->numbers[20] == outcomes.values[1]);
    });
}

TEST_CASE("every instruction set gives the same answers to the solver's tolerance") {
    const std::string text = GENERATE(from_range(scenarios));
    const Bench portable(text + "solver: {instruction_set: portable}\n", 1);
    const std::vector<double> expected =
        portable.simulation.run(portable.simulation.point()).values;
    for (std::uint32_t set = 1; set <= best_instruction_set(); ++set) {
        const Bench wide(
            text + "solver: {instruction_set: " + std::string(instruction_set_name(set)) + "}\n",
            1);
        const std::vector<double> values = wide.simulation.run(wide.simulation.point()).values;
        for (std::size_t index = 0; index < values.size(); ++index) {
            CHECK(values[index] == near(expected[index], 1e-7, 1e-12));
        }
    }
}

} // namespace cordon::test
