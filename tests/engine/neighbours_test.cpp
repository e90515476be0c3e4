// A row's bytes depend on its own point alone.
#include "engine/rig.hpp"
#include "support/catch.hpp"

#include <fmt/format.h>

#include <bit>
#include <random>

namespace cordon::test {
namespace {

std::vector<std::uint64_t> bits_of(std::span<const double> values) {
    std::vector<std::uint64_t> bits;
    for (const double value : values) {
        bits.push_back(std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
    }
    return bits;
}

/// All that one run gave, ready to be compared.
auto row_of(Outcomes& outcomes, std::size_t run) {
    return std::tuple(bits_of(outcomes.of(run)), outcomes.errors[run], outcomes.warnings[run]);
}

/// A model of random flows, some of which empty a compartment, jump, regrow, explode or are stiff
/// for some values of k, under a random policy and solver.
std::string any_scenario(std::mt19937& random) {
    const auto any = [&](std::initializer_list<const char*> choices) {
        return *(choices.begin() + random() % choices.size());
    };
    const char* const infection =
        any({"0.4 * S * I / 1e6", "k * S * I / 1e6", "if(t < 60, 0, 2 * k) * S * I / 1e6",
             "0.4 * (1 + k * sin(t / 9)) * S * I / 1e6"});
    const char* const removal =
        any({"0.1 * I", "0.9 * I", "min(0.2 * I, 4e4 * k)", "k^8 * 300 * I"});
    const char* const doses =
        any({"if(S > 0, 9e4 * k, 0)", "if(S > 0 and t > 20, 5e4 * k, 0)", "min(S, 2e4 * k)",
             "0.01 * S * sqrt(2 * k - t / 90)", "1e4 * k"});
    const char* const waning =
        any({"0 * R", "0 * R", "R / 100", "if(mod(t, 30) < 5, 0.1 * k, 0) * R"});
    const char* const policy =
        any({"{plugin: lockdown, start: 20.5, length: 30, severity: 0.9}",
             "{plugin: trigger, start_above: 2e4, stop_below: 5e3, level: 0.8, delay: 2}",
             "{plugin: schedule, ramp: true, steps: [{day: 5, level: 0}, {day: 70, level: 1}]}"});
    const bool daily = random() % 5 == 0;
    const char* const method = any({"dop853", "dop853", "dopri5", "euler, step: 0.25"});
    const char* const stages = any({"1", "3"});
    const char* const sample =
        any({"final(I)", "'at(S, 13 * k)'", "'at(I, 7) + at(S, 11) + at(V, 17)'"});
    return fmt::format(R"yaml(
model:
  plugin: compartments
  daily: {}
  parameters: {{k: 0.5}}
  initial: {{S: 1e6, I: 100, R: 0, V: 0}}
  stages: {{I: {}}}
  flows: {{S -> I: '(1 - mitigation) * {}', I -> R: '{}', S -> V: '{}', R -> S: '{}'}}
policy: {}
horizon: 120
solver: {{method: {}, max_steps: 1500, max_switches: 100}}
metrics: {{a: min(S), b: max(I), c: argmax(I), d: days(I > 1e3), e: first_day(S <= 0), f: {}}}
)yaml",
                       daily, stages, infection, removal, doses, waning, policy, method, sample);
}

} // namespace

TEST_CASE("a row of a generated model has the same bytes alone, in a sweep, and in its reverse") {
    std::size_t failed = 0;
    std::size_t sound = 0;
    for (unsigned seed = 0; seed < 40; ++seed) {
        std::mt19937 random(seed);
        const std::string scenario = any_scenario(random);
        CAPTURE(scenario);
        Rig rig(scenario);
        std::vector<double> values(45);
        std::ranges::generate(values, [&] { return static_cast<double>(random() % 1000) / 1000; });
        const char* const path = "model.parameters.k";
        Outcomes forward = rig.simulator.run(rig.points(path, values));
        failed += forward.errors.size();
        sound += values.size() - forward.errors.size();
        Outcomes backward = rig.simulator.run(rig.points(path, {values.rbegin(), values.rend()}));
        std::size_t different = 0;
        for (std::size_t run = 0; run < values.size(); ++run) {
            different += row_of(forward, run) != row_of(backward, values.size() - 1 - run) ? 1 : 0;
            if (run % 9 == 0) {
                Outcomes alone = rig.simulator.run(rig.points(path, {values[run]}));
                different += row_of(forward, run) != row_of(alone, 0) ? 1 : 0;
            }
        }
        CHECK(different == 0);
    }
    // Both kinds of neighbour must have been there.
    CHECK(failed > 100);
    CHECK(sound > 600);
}

TEST_CASE("a compartment that doses empty has a minimum of exactly zero") {
    Rig rig(R"yaml(
model: {plugin: compartments, parameters: {doses: 1}, initial: {S: 1234567, V: 0}, flows: {S -> V: 'if(S > 0, doses, 0)'}}
horizon: 30
metrics: {least: min(S), never: first_day(S < 0), sampled: 'at(S, 7)'}
)yaml");
    std::vector<double> doses;
    for (int thousands = 50; thousands < 450; ++thousands) {
        doses.push_back(1000.0 * thousands);
    }
    const Outcomes outcomes = rig.simulator.run(rig.points("model.parameters.doses", doses));
    std::size_t wrong = 0;
    for (std::size_t run = 0; run < doses.size(); ++run) {
        wrong += outcomes.of(run)[0] != 0 || !std::isnan(outcomes.of(run)[1]) ? 1 : 0;
    }
    CHECK(wrong == 0);
}

} // namespace cordon::test
