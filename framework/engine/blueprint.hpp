// All that fixes the structure of a simulation. Its numeric parameters may still vary by run.
#pragma once

#include "expression/syntax.hpp"
#include "plugin/block.hpp"

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace cordon {

struct Solver {
    enum class Method : std::uint8_t { dop853, dopri5, euler, binomial, gillespie };

    Method method = Method::dop853;
    double rtol = 1e-8;
    double atol = 1e-12;
    double step = 0; ///< Euler's.
    double max_step = infinity;
    double max_steps = 1e6;
    double max_switches = 20'000;
    std::uint64_t seed = 1; ///< Of the random streams.

    bool is_stochastic() const { return method == Method::binomial || method == Method::gillespie; }
};

struct MetricRequest {
    std::string name;
    Expression expression;
    std::string title{};
    std::string unit{};
};

struct ObjectiveRequest {
    std::string name; ///< Of its column.
    Block block;
};

struct Blueprint {
    Block model;
    std::vector<Block> policies{};
    std::vector<ObjectiveRequest> objectives{};
    std::vector<MetricRequest> metrics{};
    /// Whether the results show the model's metrics, or `metrics`, or neither. Expressions may name
    /// both in any case.
    enum class Shown : std::uint8_t { model, own, none } shown = Shown::model;
    /// Further metrics, which have no name.
    std::vector<Expression> extras{};
    Node parameters{}; ///< The scenario's own.
    Node horizon{};    ///< The model's usual one if it is empty.
    /// The paths that the study around the simulation has read once and for all, and for what.
    std::map<std::string, std::string> pinned{};
    Solver solver{};
    double year = 365.25; ///< In the unit of time.

    /// The model, the policies and the objectives.
    std::vector<const Block*> blocks() const {
        std::vector<const Block*> all{&model};
        for (const Block& policy : policies) {
            all.push_back(&policy);
        }
        for (const ObjectiveRequest& objective : objectives) {
            all.push_back(&objective.block);
        }
        return all;
    }
};

} // namespace cordon
