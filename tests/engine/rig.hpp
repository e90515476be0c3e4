// A scenario's simulator, run inside the test.
#pragma once

#include "document/yaml.hpp"
#include "engine/simulator.hpp"
#include "scenario/blueprint.hpp"
#include "study/inputs/context.hpp"
#include "study/study.hpp"
#include "support/files.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <vector>

namespace cordon::test {

struct Rig {
    explicit Rig(const std::string& text)
        : scenario(parse_yaml({"s.yaml", text}), 1),
          registry(std::array{build_dir() / "lib/cordon/plugins"}),
          context(make_context(registry, 1, {})), environment(context.environment(scenario)),
          blueprint(blueprint_of(scenario, registry)), simulator(blueprint, environment) {}

    /// The scenario's own point once for each of `values`, with that value at `path`.
    std::vector<double> points(const std::string& path = "",
                               const std::vector<double>& values = {0}) const {
        std::vector<double> all;
        for (const double value : values) {
            for (const Input& input : simulator.inputs()) {
                all.push_back(input.name == path ? value : input.value);
            }
        }
        return all;
    }

    /// Runs the scenario as it is written. Throws if it fails.
    std::vector<double> metrics() {
        Outcomes outcomes = simulator.run(points());
        if (!outcomes.errors.empty()) {
            throw std::runtime_error(outcomes.errors[0]);
        }
        warnings.clear();
        for (const std::string& text : outcomes.warnings[0]) {
            warnings += text + '\n';
        }
        return outcomes.values;
    }

    Variant scenario;
    Registry registry;
    Context context;
    Environment environment;
    Blueprint blueprint;
    Simulator simulator;
    std::string warnings; ///< Of the last call to `metrics`.
};

} // namespace cordon::test
