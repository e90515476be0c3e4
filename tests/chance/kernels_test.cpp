#include "chance/binomial_step.hpp"
#include "chance/exact_events.hpp"
#include "support/catch.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon::chance {
namespace {

using test::near;

using enum Flow::Kind;

/// State 0 has three exits, and state 1 has one. State 4 counts half of those who take flow 1, and
/// state 5 is a cost.
const Network& branching() {
    static const Network network(6, {{people, 1, outside},
                                     {people, 0, 1},
                                     {people, 0, 2},
                                     {people, 0, outside},
                                     {people, outside, 3},
                                     {counter, outside, 4, 1},
                                     {steady, outside, 5}});
    return network;
}

/// Runs of that network, in which state 0 holds 1000 people.
struct Runs {
    Runs(std::size_t count, double first_replicate, double people_per_unit = 1)
        : lanes(count), states(6 * lanes), times(lanes), population(lanes, people_per_unit) {
        for (const double rate : {0.0, 100.0, 300.0, 600.0, 40.0, 0.5 * people_per_unit, -3.0}) {
            rates.insert(rates.end(), lanes, rate / people_per_unit);
        }
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            states[lane] = 1000 / people_per_unit;
            replicates.push_back(first_replicate + static_cast<double>(lane));
        }
    }

    Crowd crowd() {
        return {states.data(), rates.data(), population[0] != 1 ? population.data() : nullptr,
                replicates.data()};
    }
    bool take_step(std::uint32_t set = best_instruction_set()) {
        const LaneArray half(lanes, 0.5);
        const LaneArray zero(lanes);
        BinomialStep step(branching(), lanes, set, 1);
        const bool sound = step.prepare(crowd(), {half.data(), zero.data(), zero.data()});
        step.move(crowd(), {half.data(), zero.data(), zero.data()});
        return sound;
    }
    void take_events(int count, std::uint32_t set = best_instruction_set()) {
        ExactEvents events(branching(), lanes, set, 1);
        LaneArray rows(5 * lanes);
        const Clocks clocks{rows.data(), &rows[lanes], &rows[2 * lanes], &rows[3 * lanes],
                            &rows[4 * lanes]};
        const LaneArray far(lanes, 1e9);
        for (int number = 0; number < count; ++number) {
            // A batch takes half of its events the quick way, which a lane alone lacks.
            if (lanes > 1 && number % 4 < 2) {
                events.advance(crowd(), clocks, far.data(), 1e9, number % 4);
                continue;
            }
            LaneArray until(lanes);
            events.add_up(crowd());
            events.schedule(crowd(), clocks, events.total(), far.data(), until.data());
            events.fire(crowd(), clocks, until.data(), far.data(), 1e9);
            std::ranges::copy(until, clocks.time);
        }
        std::copy_n(clocks.time, lanes, times.begin());
    }
    double at(std::size_t row, std::size_t lane) const { return states[row * lanes + lane]; }

    std::size_t lanes;
    LaneArray states, times, rates, population, replicates;
};

} // namespace

TEST_CASE("A binomial step shares those who leave among the exits as one multinomial") {
    constexpr double count = 64 * 200;
    const double leaves = 1 - std::exp(-0.5);
    const std::array means{1000 * (1 - leaves), 100 * leaves, 300 * leaves, 20.0};
    std::array<double, 4> sums{};
    double products = 0;
    bool follows = true;
    for (int first = 0; first < count; first += 64) {
        Runs runs(64, first);
        REQUIRE(runs.take_step());
        for (std::size_t lane = 0; lane < 64; ++lane) {
            for (std::size_t row = 0; row < 4; ++row) {
                sums[row] += runs.at(row, lane);
            }
            products += (runs.at(1, lane) - means[1]) * (runs.at(2, lane) - means[2]);
            follows =
                follows && runs.at(4, lane) == runs.at(1, lane) / 2 && runs.at(5, lane) == -1.5;
        }
    }
    CHECK(follows);
    for (std::size_t row = 0; row < 4; ++row) {
        CHECK(sums[row] / count == near(means[row], 0, 4 * std::sqrt(means[row] / count)));
    }
    CHECK(products / count ==
          near(-means[1] * means[2] / 1000, 0, 4 * std::sqrt(means[1] * means[2] / count)));
}

TEST_CASE("A lane moves as it would alone, with any instruction set and in any unit") {
    const bool exact = GENERATE(false, true);
    const auto moved = [&](Runs runs, std::uint32_t set) {
        exact ? runs.take_events(50, set) : void(runs.take_step(set));
        return runs;
    };
    const Runs together = moved({64, 0}, best_instruction_set());
    for (std::uint32_t set = 0; set <= best_instruction_set(); ++set) {
        const Runs alone = moved({1, 21}, set);
        const Runs shares = moved({8, 16, 3000}, set);
        CHECK(alone.times[0] == together.times[21]);
        CHECK(moved({64, 0}, set).times == together.times);
        for (std::size_t row = 0; row < 6; ++row) {
            CHECK(alone.at(row, 0) == together.at(row, 21));
            CHECK(shares.at(row, 5) * 3000 == near(together.at(row, 21), 1e-14));
        }
    }
}

TEST_CASE("Nobody leaves an empty compartment, whatever its rates") {
    Runs runs(8, 0);
    runs.take_events(1500);
    for (std::size_t lane = 0; lane < 8; ++lane) {
        CHECK(runs.at(0, lane) == 0);
        CHECK(runs.at(3, lane) == 500);
    }
}

TEST_CASE("A step reports a rate that cannot be drawn, and still ends") {
    for (const double rate : {-1e-3, std::nan(""), std::numeric_limits<double>::infinity()}) {
        for (const std::size_t flow : {1, 3, 4}) {
            Runs runs(8, 0);
            runs.rates[flow * 8 + 2] = rate;
            CHECK(!ExactEvents(branching(), 8, best_instruction_set(), 1).add_up(runs.crowd()));
            CHECK(!runs.take_step());
        }
    }
}

} // namespace cordon::chance
