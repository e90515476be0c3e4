// What a model does: people move between its states at given rates. Its derivatives, and a daily
// model's next day, are sums over these transitions.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/terms.hpp"

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace cordon::compartments {

struct Transition {
    std::optional<std::size_t> from; ///< A row of the states; nothing for births.
    std::optional<std::size_t> to;   ///< Nothing for exits.
    Term rate;                       ///< In people a day.
    std::size_t flow;                ///< The item of `Description::flows` that it comes from.
};

/// The transitions of one flow: one for each stage of its source, in order. `amount` is the flow's
/// expression, and `source_size` the sum of those stages.
std::vector<Transition> split_by_stage(const Description& model, std::size_t flow, Term amount,
                                       Term source_size, Terms& terms);

/// For each state, what enters it less what leaves it, in people a day.
std::vector<Term> net_changes(std::span<const Transition> transitions, std::size_t state_count,
                              Terms& terms);

} // namespace cordon::compartments
