// Values between the ends of steps.
#include "engine/rig.hpp"
#include "support/catch.hpp"

#include <fmt/format.h>

#include <cmath>

namespace cordon::test {
namespace {

/// Logistic growth from 1 to 1000, with a tally of the growth.
std::string logistic(const std::string& solver, const std::string& metrics) {
    return "model: {plugin: compartments, parameters: {r: 0.2, lag: 0}, initial: {X: 1, C: 0}, "
           "flows: {-> X: r * X * (1 - X / 1000), -> C: inflow(X)}, outputs: {twice: 2 * X}}\n"
           "horizon: 80\nsolver: {" +
           solver + "}\nmetrics: {" + metrics + "}\n";
}

double logistic_at(double day, double rate = 0.2) {
    return 1000 / (1 + 999 * std::exp(-rate * day));
}

std::string daily(const std::string& signal, const std::string& shift = "0") {
    std::string metrics = "end: final(X)";
    for (int day = 1; day < 80; ++day) {
        metrics += fmt::format(", d{0}: 'at({1}, {0} - {2})'", day, signal, shift);
    }
    return metrics;
}

TEST_CASE("Samples inside steps are within a few tolerances of the exact curve") {
    const auto [method, rtol] = GENERATE(table<std::string, double>({{"dop853", 1e-5},
                                                                     {"dop853", 1e-8},
                                                                     {"dop853", 1e-11},
                                                                     {"dopri5", 1e-5},
                                                                     {"dopri5", 1e-9}}));
    const std::string signal = GENERATE("X", "C + 1", "twice / 2");
    const std::vector<double> values =
        Rig(logistic(fmt::format("method: {}, rtol: {}", method, rtol), daily(signal))).metrics();
    double worst = 0;
    for (std::size_t day = 1; day < 80; ++day) {
        worst = std::max(worst, std::abs(values[day] / logistic_at(static_cast<double>(day)) - 1));
    }
    CAPTURE(method, rtol, signal);
    CHECK(worst < 10 * rtol);
}

TEST_CASE("Samples leave a run's own steps as they are, and agree with its trajectory") {
    const std::string solver =
        GENERATE("method: dop853", "method: dopri5", "method: euler, step: 0.7");
    Rig sampled(logistic(solver, daily("X")));
    const std::vector<double> values = sampled.metrics();
    CHECK(values[0] == Rig(logistic(solver, "end: final(X)")).metrics()[0]);
    const Table trajectory = sampled.simulator.trace(sampled.points(), 1).front();
    const std::vector<double>& traced = trajectory.find("X")->numbers;
    CHECK(std::equal(values.begin() + 1, values.end(), traced.begin() + 1));
}

TEST_CASE("Runs side by side each take their own days") {
    Rig rig(logistic("", daily("X", "lag")));
    std::vector<double> lags;
    lags.reserve(70);
    for (int run = 0; run < 70; ++run) {
        lags.push_back(run % 3 == 0 ? 0 : 0.03 * run);
    }
    const Outcomes outcomes = rig.simulator.run(rig.points("model.parameters.lag", lags));
    for (std::size_t run = 0; run < lags.size(); ++run) {
        CHECK(outcomes.of(run)[30] == near(logistic_at(30 - lags[run]), 1e-7));
        CHECK(std::isnan(outcomes.of(run)[1]) == (lags[run] > 1));
        CHECK(outcomes.warnings.contains(run) == (lags[run] > 1));
    }
}

TEST_CASE("A run that goes back to day 0 drops the warnings of the attempt that it gave up") {
    RunState run;
    run.warnings.insert("of the first attempt");
    run.restart(ErrorControl::relative);
    CHECK(run.warnings.empty());
}

TEST_CASE("Settings of the solver that have no effect are named") {
    const auto warnings_of = [](const std::string& scenario) {
        std::string all;
        for (const Note& note : Rig(scenario).context.notes.all()) {
            all += note.text;
        }
        return all;
    };
    CHECK_THAT(warnings_of(logistic("method: euler, step: 1, max_step: 0.1", "x: final(X)")),
               contains("solver.max_step has no effect"));
    CHECK_THAT(warnings_of("model: {plugin: compartments, daily: true, initial: {X: 1}, flows: "
                           "{X ->: X / 2}}\nhorizon: 3\nsolver: {method: euler, step: 0.1}"),
               contains("a whole day at a time"));
}

} // namespace
} // namespace cordon::test
