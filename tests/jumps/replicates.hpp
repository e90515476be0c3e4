// Many replicates of a stochastic scenario, run inside the test.
#pragma once

#include "engine/rig.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <numeric>

namespace cordon::test {

/// An SIR model in people, with R0 = 2. Further keys of the model may follow, indented.
inline const std::string small_sir = R"(
model:
  plugin: compartments
  parameters: {N: 100, beta: 0.2, gamma: 0.1, seeds: 1}
  initial: {S: N - I, I: seeds, R: 0}
  flows:
    S -> I: beta * (1 - mitigation) * S * I / N
    I -> R: gamma * I
)";

/// A model in YAML's flow style, with a solver.
inline std::string scenario_of(const std::string& model, const std::string& solver) {
    return "model: {plugin: compartments, " + model + "}\nsolver: {" + solver + "}\n";
}

struct Replicates : Rig {
    /// Runs the replicates from 1 to `runs`.
    Replicates(const std::string& text, std::size_t runs) : Rig("cordon: 1\n" + text), count(runs) {
        std::vector<double> numbers(runs);
        std::iota(numbers.begin(), numbers.end(), 1);
        all_points = points("replicate", numbers);
        outcomes = simulator.run(all_points);
    }

    /// Requires that no run failed.
    std::vector<double> column(std::size_t metric) const {
        if (!outcomes.errors.empty()) {
            FAIL(error());
        }
        std::vector<double> values(count);
        for (std::size_t run = 0; run < count; ++run) {
            values[run] = outcomes.values[run * outcomes.width + metric];
        }
        return values;
    }
    /// The mean and the variance.
    std::pair<double, double> moments(std::size_t metric) const {
        if (!outcomes.errors.empty()) {
            FAIL(error());
        }
        const double* const values = &outcomes.values[metric];
        const auto n = static_cast<double>(count);
        double sum = 0;
        double squares = 0;
        for (std::size_t run = 0; run < count; ++run) {
            const double deviation = values[run * outcomes.width] - values[0];
            sum += deviation;
            squares += deviation * deviation;
        }
        return {values[0] + sum / n, (squares - sum * sum / n) / (n - 1)};
    }
    double mean(std::size_t metric = 0) const { return moments(metric).first; }
    double variance(std::size_t metric = 0) const { return moments(metric).second; }
    /// Four standard errors about a true mean, given the true variance.
    auto around(double true_mean, double true_variance) const {
        return near(true_mean, 0, 4 * std::sqrt(true_variance / static_cast<double>(count)));
    }

    /// That of the first run to fail, or nothing.
    std::string error() const {
        return outcomes.errors.empty() ? "" : outcomes.errors.begin()->second;
    }
    /// The study's notes and the runs' warnings.
    std::string remarks() const {
        std::set<std::string> texts;
        for (const Note& note : context.notes.all()) {
            texts.insert(note.text);
        }
        for (const auto& [run, some] : outcomes.warnings) {
            texts.insert(some.begin(), some.end());
        }
        return std::accumulate(texts.begin(), texts.end(), std::string());
    }

    std::size_t count;
    std::vector<double> all_points;
    Outcomes outcomes;
};

} // namespace cordon::test
