// A run can be paused, copied and taken up elsewhere.
#include "core/cancel.hpp"
#include "engine/rig.hpp"
#include "support/catch.hpp"

#include <bit>

namespace cordon::test {
namespace {

const char* const epidemic = R"yaml(
model:
  plugin: compartments
  parameters: {r0: 2.5}
  initial: {S: 1e6, I: 100, R: 0}
  flows: {S -> I: r0 * 0.2 * (1 - mitigation) * S * I / 1e6, I -> R: 0.2 * I, S -> R: 'if(t > 90, 0.002 * S, 0)'}
)yaml";
const char* const trigger = "policy: {plugin: trigger, start_above: 2e4, stop_below: 5e3, level: "
                            "0.8, delay: 3, min_length: 9}\n";

/// The bits of a finished run's outputs and trajectory.
std::vector<std::uint64_t> bytes_of(Simulator& simulator, RunState run) {
    REQUIRE(run.status == RunState::Status::finished);
    std::vector<double> values = simulator.outcomes({&run, 1}).values;
    run.trajectory.resize(run.traced_rows * (simulator.traced().size() + 1));
    values.insert(values.end(), run.trajectory.begin(), run.trajectory.end());
    std::vector<std::uint64_t> bits(values.size());
    std::ranges::transform(values, bits.begin(),
                           [](double x) { return std::bit_cast<std::uint64_t>(x); });
    return bits;
}

} // namespace

TEST_CASE("a copy of a paused run goes on, in another lane and simulator, to the same bytes") {
    const std::string own = epidemic;
    const std::string scenario =
        GENERATE_COPY(
            own + trigger, own + trigger + "solver: {method: dopri5}\n",
            own + trigger + "solver: {method: euler, step: 0.25}\n",
            own + "  daily: true\n" + trigger,
            own + "policy: {plugin: schedule, ramp: true, steps: [{day: 9, level: 0}, {day: 99, "
                  "level: 0.6}]}\n",
            // A second wave from below atol, which starts the run again after the pause.
            own + "policy: {plugin: lockdown, start: 5, length: 170, severity: 1}\n",
            std::string("model: sird_social\npolicy: {plugin: ladder, levels: [0.7, 0.2]}\n")) +
        "horizon: 400\nmetrics: {a: final(S), b: max(I), c: argmax(I), d: days(mitigation > 0.1), "
        "e: 'at(I, 20)', f: 'at(I, 150.5)', g: first_day(R > S)}\n";
    CAPTURE(scenario);
    Rig rig(scenario);
    Rig other(scenario);
    std::vector<RunState> whole = rig.simulator.start(rig.points(), 7);
    std::vector<RunState> paused = whole;
    rig.simulator.advance(whole);
    const std::vector<std::uint64_t> expected = bytes_of(rig.simulator, whole[0]);

    // A copy from every fifth day, so that some wait out a delay or are searching for a switch.
    std::vector<RunState> copies = other.simulator.start(other.points("horizon", {30, 50, 70}));
    for (int day = 5; day <= 200; day += 5) {
        rig.simulator.advance(paused, day);
        REQUIRE(paused[0].status == RunState::Status::open);
        REQUIRE((paused[0].day >= day && paused[0].day < 400));
        copies.push_back(paused[0]);
    }
    other.simulator.advance(copies);
    rig.simulator.advance(paused);
    CHECK(bytes_of(rig.simulator, paused[0]) == expected);
    CHECK(std::ranges::count_if(std::span(copies).subspan(3), [&](const RunState& copy) {
              return bytes_of(other.simulator, copy) == expected;
          }) == 40);
}

TEST_CASE("a daily run pauses on the very day, and shows its states") {
    Rig rig("model: {plugin: compartments, daily: true, initial: {A: 1}, flows: {A ->: A / "
            "2}}\nhorizon: 9\n");
    std::vector<RunState> runs = rig.simulator.start(rig.points());
    rig.simulator.advance(runs, 3);
    CHECK(runs[0].day == 3);
    CHECK(std::vector{runs[0].saved[0], runs[0].saved[1]} == std::vector{3.0, 0.125});

    const std::stop_source source;
    source.request_stop();
    CHECK_THROWS_AS(rig.simulator.advance(runs, infinity, {.stop = source.get_token()}), Cancelled);
    rig.simulator.advance(runs);
    CHECK(rig.simulator.outcomes(runs).values == std::vector{1.0 / 512});
}

} // namespace cordon::test
