// Scenarios around a model in YAML.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

#include <string>
#include <vector>

namespace cordon::test {

/// `model` is the inside of a {...} map; `rest` is the scenario's other lines.
inline Study run_model(const std::string& model, const std::string& rest,
                       const std::vector<std::string>& changes = {}) {
    return Study("cordon: 1\nmodel: {plugin: compartments, " + model + "}\n" + rest + '\n',
                 changes);
}

inline constexpr const char* sir =
    "parameters: {r0: 2.5, gamma: 0.2, beta: r0 * gamma}, initial: {S: 1 - I, I: 1e-4, R: 0}, "
    "flows: {S -> I: beta * (1 - mitigation) * S * I, I -> R: gamma * I}";

} // namespace cordon::test
