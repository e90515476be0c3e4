// The setting `stages`: how many each compartment has, and which flows pass through them.
#include "models/compartments/description.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {
namespace {

constexpr const char* stage_forms =
    "Write {E: 3}, or {V: {count: 4, flow: V -> S}} to stage one flow only.";

} // namespace

double stage_count(const Value& item) {
    for (const Value& part : item.is_map() ? item.items() : std::vector<Value>()) {
        if (part.key() != "count" && part.key() != "flow") {
            part.refuse("stages have no " + quote(part.key()), stage_forms);
        }
    }
    const Value count = item.is_map() ? item["count"] : item;
    if (!count.given() || count.is_list() || count.is_map() || !(count.number() >= 1) ||
        count.number() != std::floor(count.number())) {
        (count.given() ? count : item)
            .refuse("the number of stages of " + quote(item.key()) +
                        " must be a whole number, 1 or more",
                    stage_forms);
    }
    return count.number();
}

void read_stages(const Value& item, Description& model) {
    const std::size_t index = model.compartment(item.key(), item.path());
    Compartment& compartment = model.compartments[index];
    compartment.stages = static_cast<std::size_t>(stage_count(item));
    compartment.names_staged_flows = item.is_map() && item["flow"].given();
    if (!compartment.names_staged_flows) {
        bool found = false;
        for (Flow& flow : model.flows) {
            if (flow.from && flow.from->compartment == index && flow.changes_compartment()) {
                found = flow.staged = true;
            }
        }
        if (!found && compartment.stages > 1) {
            item.refuse(quote(item.key()) + " has stages, but no flow to another compartment",
                        "Only such a flow passes through the stages, unless \"flow\" names "
                        "another. Add one, as in \"" +
                            item.key() + " -> R\".");
        }
        return;
    }
    const Value named = item["flow"];
    const std::vector<Value> arrows = named.is_list() ? named.items() : std::vector{named};
    if (arrows.empty()) {
        named.refuse("the stages of " + quote(item.key()) + " need a flow", stage_forms);
    }
    for (const Value& arrow : arrows) {
        if (stage_named_flows(arrow, index, model)) {
            continue;
        }
        std::vector<std::string> exits;
        for (const Flow& flow : model.flows) {
            if (flow.from && flow.from->compartment == index &&
                std::ranges::count(exits, model.arrow(flow)) == 0) {
                exits.push_back(model.arrow(flow));
            }
        }
        arrow.refuse(quote(arrow.text()) + " is not among the flows that leave " +
                         quote(item.key()),
                     exits.empty() ? "Add it under \"flows\"." : "They are: " + list_labels(exits));
    }
}

} // namespace cordon::compartments
