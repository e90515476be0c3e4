// What a model does: people move between its states at given rates. Its derivatives, and a daily
// model's next day, are sums over these transitions.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/terms.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace cordon::compartments {

/// A flow from one array of states to another.
struct Transition {
    std::optional<std::size_t> from; ///< The array's first row; nothing for births.
    std::optional<std::size_t> to;   ///< Nothing for exits.
    Term rate;                       ///< In people a day, for each cell in which the flow runs.
    std::size_t flow;                ///< The index of the flow that it comes from.
    bool is_inner = false;           ///< From one stage to the next, within its source.
};

/// The ends of a transition of `flow`. Within a chain of stages, people keep their labels.
Flow route_of(const Flow& flow, const Transition& transition);

/// One cell of a transition.
struct Move {
    std::optional<std::size_t> from; ///< A row of the states.
    std::optional<std::size_t> to;
    std::size_t flow;
    Slice cell;        ///< Whose values the flow reads.
    std::size_t index; ///< Of that cell, among those of the flow's shape.
};

/// Skips the cells from which nobody moves.
void for_each_move(const Description& model, const Flow& flow, const Transition& transition,
                   const std::function<void(const Move&)>& visit);

/// Turns flows into terms over the arrays of states.
class Transport {
public:
    Transport(const Description& model, Terms& terms) : model_(model), terms_(terms) {}

    /// The sum of a compartment's stages.
    Term size(const End& part);
    /// The flow's expression, but 0 in the cells that it skips.
    Term moving(const Flow& flow, Term amount);
    /// One transition for each stage of the source, in order.
    std::vector<Transition> split(const Flow& flow, std::size_t index, Term amount);
    /// What `rate` takes from each cell of the source that has the labels of `view`.
    Term leaving(const Flow& flow, Term rate, const Slice& view);
    /// What it brings to each such cell of the target.
    Term arriving(const Flow& flow, Term rate, const Slice& view);
    /// For each array of states, what enters it less what leaves it, in people a day.
    std::vector<Term> net_changes(std::span<const Transition> transitions);

private:
    Term embed(Term part, const Slice& at, const Slice& view);

    const Description& model_;
    Terms& terms_;
};

} // namespace cordon::compartments
