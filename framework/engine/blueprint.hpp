// All that fixes the structure of a simulation. Its numeric parameters may still vary by run.
#pragma once

#include "engine/groups.hpp"
#include "expression/syntax.hpp"
#include "plugin/block.hpp"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

struct Solver {
    enum class Method : std::uint8_t { dop853, dopri5, euler, binomial, gillespie };

    Method method = Method::dop853;
    double rtol = 1e-8;
    double atol = 1e-12;
    double step = 0; ///< Euler's or the binomial's, for which 0 leaves it to each run.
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
    Node by{}; ///< The dimensions for each of whose groups it is wanted. It may be empty.
};

/// The argument of a call to no_policy(), with what its names need to keep their meaning.
struct BaselineRequest {
    Expression expression;
    Syntax part;
    std::string owner;  ///< The path of the block in which it stands.
    std::string within; ///< The metric in which it stands, if any,
    bool within_models; ///< and whether that is the model's.
    Group group;
    std::size_t cell; ///< Of a run's record.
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
    /// Further extras, where this is another blueprint without its policies.
    std::vector<BaselineRequest> baselines{};
    /// A list of dimensions, or of lists of them, by each of which trajectories are kept. If there
    /// is none, they are those that policies and metrics go by, and that have at most so many
    /// labels.
    std::optional<Node> traced_by{};
    std::size_t most_traced_labels = 0;
    Node parameters{}; ///< The scenario's own.
    Node horizon{};    ///< The model's usual one if it is empty.
    /// The paths that the study around the simulation has read once and for all, and for what.
    std::map<std::string, std::string> pinned{};
    Solver solver{};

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
