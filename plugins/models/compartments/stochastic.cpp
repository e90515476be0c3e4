// The model as a table of flows, which the host asks for when it runs the model by chance.
#include "models/compartments/flow_kinds.hpp"
#include "models/compartments/machine.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace cordon::compartments {

FlowTable Machine::flow_table() const {
    const FlowKinds kinds = read_flow_kinds(setup_, model_, equations_, terms_);
    FlowTable table;
    std::vector<Term> rates;
    std::size_t row_count = 0;
    const auto add_rates = [&](Term term, Axes shape) {
        rates.push_back(terms_.spread(term, shape));
        table.reads_time |= terms_[term].traits.reads_time;
        return std::exchange(row_count, row_count + terms_.cells(rates.back()));
    };
    table_rows_.clear();
    const auto add = [&](const Flow& flow, const Move& move, FlowTable::Kind kind, std::size_t row,
                         std::size_t counted) {
        table.flows.push_back({model_.arrow(flow, move.cell),
                               move.from.value_or(FlowTable::outside),
                               move.to.value_or(FlowTable::outside), kind, counted});
        table_rows_.push_back(row);
    };
    // For each flow and each stage that people leave its source from, the item of each cell.
    std::vector<std::vector<std::vector<std::size_t>>> exits(model_.flows.size());
    for (std::size_t index = 0; index < model_.flows.size(); ++index) {
        const Flow& flow = model_.flows[index];
        const Counting& parts = kinds.parts[index];
        if (!parts.counts.empty() && parts.rest == terms_.constant(0)) {
            continue;
        }
        for (const Transition& transition : equations_.transport().split(flow, index, parts.rest)) {
            const std::size_t first = add_rates(transition.rate, model_.shape_of(flow));
            std::vector<std::size_t> items(row_count - first);
            for_each_move(model_, flow, transition, [&](const Move& move) {
                items[move.index] = table.flows.size();
                add(flow, move, kinds.kinds[index], first + move.index, FlowTable::outside);
            });
            if (!transition.is_inner) {
                exits[index].push_back(std::move(items));
            }
        }
    }
    for (std::size_t index = 0; index < model_.flows.size(); ++index) {
        const Flow& flow = model_.flows[index];
        for (const Count& count : kinds.parts[index].counts) {
            for (const std::vector<std::size_t>& items : exits[count.flow]) {
                const std::size_t first =
                    add_rates(count.weight, model_.dimensions.all() & ~count.at.axes);
                for_each_count(model_, model_.flows[count.flow], flow, count,
                               [&](std::size_t counted, const Move& adding, std::size_t weight) {
                                   add(flow, adding, FlowTable::Kind::counter, first + weight,
                                       items[counted]);
                               });
            }
        }
    }
    if (std::ranges::equal(table_rows_, std::views::iota(std::size_t{0}, row_count))) {
        table_rows_.clear();
    }
    table.shares = holds_shares(kinds.holds_people);
    table.population = model_.population.value_or(FlowTable::outside);
    table_rates_ = compile(rates);
    if (!model_.daily && !equations_.queues().empty()) {
        setup_.warn(
            "if solver.method is binomial, allot loses the doses of several steps each time "
            "that a group's queue runs out. The loss falls with the step: shorten "
            "solver.step until the doses given stop changing. gillespie loses none.");
    }
    guards_.move_whole_people();
    by_chance_ = true;
    return table;
}

void Machine::gather_rates(const Batch& batch) const {
    gathered_.resize(table_rates_.rows * batch.lanes);
    run(table_rates_, {batch, gathered_.data()});
    for (std::size_t item = 0; item < table_rows_.size(); ++item) {
        std::copy_n(&gathered_[table_rows_[item] * batch.lanes], batch.lanes,
                    batch.out + item * batch.lanes);
    }
}

/// Whether nobody is whole on day 0: no group adds up to more than 1, and there are fractions or
/// the one person could only be infected.
bool Machine::holds_shares(const std::vector<bool>& holds_people) const {
    const std::vector<double> states = written_start();
    std::vector<double> totals(model_.dimensions.cells());
    bool has_part = false;
    for (std::size_t index = 0; index < holds_people.size(); ++index) {
        const Compartment& compartment = model_.compartments[index];
        for (std::size_t group = 0; holds_people[index] && group < totals.size(); ++group) {
            const double size = states[compartment.row(0, group)];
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
