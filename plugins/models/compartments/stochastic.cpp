// The model as a table of flows, which the host asks for when it runs the model by chance.
#include "models/compartments/flow_kinds.hpp"
#include "models/compartments/machine.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::compartments {

FlowTable Machine::flow_table() const {
    const FlowKinds kinds = read_flow_kinds(setup_, model_, equations_, terms_);
    FlowTable table;
    std::vector<Term> rates;
    const auto add = [&](const Transition& transition, const FlowPart& part, std::size_t counted) {
        table.flows.push_back({model_.arrow(model_.flows[transition.flow], true),
                               transition.from.value_or(FlowTable::outside),
                               transition.to.value_or(FlowTable::outside), part.kind, counted});
        rates.push_back(part.term);
        table.reads_time |= terms_[part.term].traits.reads_time;
    };
    // The rows by which each flow leaves its source, which are those that a counter counts.
    std::vector<std::vector<std::size_t>> exits(model_.flows.size());
    for (const Transition& transition : transitions_) {
        const Flow& flow = model_.flows[transition.flow];
        const FlowPart& part = kinds.parts[transition.flow].back();
        if (part.kind != FlowTable::Kind::counter) {
            exits[transition.flow].resize(flow.staged ? 0 : exits[transition.flow].size());
            exits[transition.flow].push_back(table.flows.size());
            add(transition, {part.kind, model_.stages_of(flow) > 1 ? transition.rate : part.term},
                FlowTable::outside);
        }
    }
    for (const Transition& transition : transitions_) {
        for (const FlowPart& part : kinds.parts[transition.flow]) {
            for (std::size_t exit = 0;
                 part.kind == FlowTable::Kind::counter && exit < exits[part.counted].size();
                 ++exit) {
                add(transition, part, exits[part.counted][exit]);
            }
        }
    }
    table.shares = holds_shares(kinds.holds_people);
    table.population = model_.population.value_or(FlowTable::outside);
    table_rates_ = compile(rates);
    guards_.move_whole_people();
    return table;
}

/// Whether nobody is whole on day 0: no group adds up to more than 1, and there are fractions or
/// the one person could only be infected.
bool Machine::holds_shares(const std::vector<bool>& holds_people) const {
    const std::vector<double> states = written_start();
    std::vector<double> totals(model_.groups.size());
    bool has_part = false;
    for (std::size_t index = 0; index < holds_people.size(); ++index) {
        const Compartment& compartment = model_.compartments[index];
        for (std::size_t group = 0; holds_people[index] && group < totals.size(); ++group) {
            const double size = states[compartment.row(group, 0)];
            totals[group] += size;
            has_part |= size != std::round(size) ||
                        (size > 0 && (compartment.roles & counts_susceptible) != 0);
        }
    }
    // The seed is often written on top of S = 1.
    constexpr double most_in_shares = 1.5;
    return has_part && std::ranges::max(totals) < most_in_shares;
}

} // namespace cordon::compartments
