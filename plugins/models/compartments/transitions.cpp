#include "models/compartments/transitions.hpp"

#include <map>

namespace cordon::compartments {

Flow route_of(const Flow& flow, const Transition& transition) {
    return transition.is_inner ? Flow{flow.from, flow.from} : Flow{flow.from, flow.to, flow.next};
}

void for_each_move(const Description& model, const Flow& flow, const Transition& transition,
                   const std::function<void(const Move&)>& visit) {
    const Dimensions& dimensions = model.dimensions;
    const auto row = [&](const std::optional<std::size_t>& first, const Slice& cell) {
        return first ? std::optional(*first + dimensions.cell_of(dimensions.all(), cell))
                     : std::nullopt;
    };
    const Axes shape = model.shape_of(flow);
    for (std::size_t index = 0, count = dimensions.cells(shape); index < count; ++index) {
        const Slice cell = dimensions.slice_of(shape, index).with(flow.where());
        if (const std::optional<Slice> target = model.target(flow, cell)) {
            visit({row(transition.from, cell),
                   row(transition.to, transition.is_inner ? cell : *target), transition.flow, cell,
                   index});
        }
    }
}

Term Transport::size(const End& part) {
    const Compartment& compartment = model_.compartments[part.compartment];
    Term total = terms_.constant(0);
    for (std::size_t stage = 0; stage < compartment.stages; ++stage) {
        const Term states =
            terms_.input(state_bank, compartment.row(stage), model_.dimensions.all());
        total = terms_.combine(total, '+', terms_.pick(states, part.at));
    }
    return total;
}

Term Transport::moving(const Flow& flow, Term amount) {
    if (!flow.skips_cells() || !flow.to) {
        return amount;
    }
    const Axes along = flow.next | (flow.to->at.axes & ~flow.where().axes);
    std::vector<double> moves(model_.dimensions.cells(along));
    for (std::size_t cell = 0; cell < moves.size(); ++cell) {
        moves[cell] =
            model_.target(flow, model_.dimensions.slice_of(along, cell).with(flow.where())) ? 1 : 0;
    }
    return terms_.formula("if(a, b, 0)", terms_.constant(moves, along), amount);
}

// A compartment with n stages is a chain (the linear chain trick). A staged flow drives people
// along it at n times its rate per head, and out of its end: the mean stay and the share who take
// each way out are those of one stage, but the stay follows an Erlang law. Any other flow takes
// from every stage alike.
std::vector<Transition> Transport::split(const Flow& flow, std::size_t index, Term amount) {
    const auto row = [&](const std::optional<End>& end, std::size_t stage) {
        return end ? std::optional(model_.compartments[end->compartment].row(stage)) : std::nullopt;
    };
    const std::size_t stages = model_.stages_of(flow);
    if (!flow.from || stages == 1) {
        return {{row(flow.from, 0), row(flow.to, 0), moving(flow, amount), index}};
    }
    const double pace = flow.staged ? static_cast<double>(stages) : 1;
    const Term paced = terms_.combine(moving(flow, amount), '*', terms_.constant(pace));
    // 1e-300 is lost in any real size, and makes each share of an empty compartment 0, not 0 / 0.
    const Term whole = terms_.combine(size(*flow.from), '+', terms_.constant(1e-300));
    std::vector<Transition> transitions;
    for (std::size_t stage = 0; stage < stages; ++stage) {
        const std::size_t from = model_.compartments[flow.from->compartment].row(stage);
        const Term states = terms_.input(state_bank, from, model_.dimensions.all());
        const Term part = terms_.combine(terms_.pick(states, flow.from->at), '/', whole);
        const bool is_inner = flow.staged && stage + 1 < stages;
        // People who only change their labels keep their stage.
        const bool keeps_stage = !flow.staged && flow.only_relabels();
        transitions.push_back(
            {from, is_inner ? row(flow.from, stage + 1) : row(flow.to, keeps_stage ? stage : 0),
             terms_.combine(paced, '*', part), index, is_inner});
    }
    return transitions;
}

/// `part` at the labels `at`, and 0 elsewhere, as `view` sees it.
Term Transport::embed(Term part, const Slice& at, const Slice& view) {
    if (!at.meets(view)) {
        return terms_.constant(0);
    }
    const Term seen = terms_.pick(part, view);
    const Axes along = at.axes & ~view.axes;
    return along == 0 ? seen
                      : terms_.place(terms_.constant(0), along,
                                     {model_.dimensions.cell_of(along, at)}, {&seen, 1});
}

Term Transport::leaving(const Flow& flow, Term rate, const Slice& view) {
    return embed(rate, flow.where(), view);
}

Term Transport::arriving(const Flow& flow, Term rate, const Slice& view) {
    const Slice at = flow.to.value_or(End{}).at;
    Term arrivals = terms_.total(rate, at.axes & ~flow.where().axes);
    for_each_dimension(flow.next, [&](std::size_t d) {
        std::vector<MatrixEntry> shift;
        for (std::uint32_t label = 1; label < model_.dimensions[d].size(); ++label) {
            shift.push_back({label, label - 1, 1});
        }
        arrivals = terms_.mix(model_.contacts.size() + d, d, shift, arrivals);
    });
    return embed(arrivals, at, view);
}

std::vector<Term> Transport::net_changes(std::span<const Transition> transitions) {
    const Dimensions& dimensions = model_.dimensions;
    const Term zero = terms_.constant(0);
    // For each array, the gains and losses of each part that a flow names. Those are added up
    // first, so that the whole array is passed over once for all the parts along a dimension.
    std::vector<std::map<Axes, std::map<std::size_t, std::pair<Term, Term>>>> parts(
        model_.state_count / dimensions.cells());
    const auto part = [&](std::size_t row, const Slice& at) -> std::pair<Term, Term>& {
        return parts[row / dimensions.cells()][at.axes]
            .try_emplace(dimensions.cell_of(at.axes, at), zero, zero)
            .first->second;
    };
    for (const Transition& transition : transitions) {
        const Flow route = route_of(model_.flows[transition.flow], transition);
        if (transition.from) {
            Term& losses = part(*transition.from, route.where()).second;
            losses = terms_.combine(losses, '+', transition.rate);
        }
        if (transition.to && route.to) {
            Term& gains = part(*transition.to, route.to->at).first;
            gains = terms_.combine(gains, '+', arriving(route, transition.rate, route.to->at));
        }
    }
    std::vector<Term> changes;
    for (const auto& array : parts) {
        Term change = zero;
        for (const auto& [along, by_cell] : array) {
            std::vector<std::size_t> cells;
            std::vector<Term> nets;
            for (const auto& [cell, sums] : by_cell) {
                cells.push_back(cell);
                nets.push_back(terms_.combine(sums.first, '-', sums.second));
            }
            change = terms_.combine(
                change, '+', along == 0 ? nets.front() : terms_.place(zero, along, cells, nets));
        }
        changes.push_back(change);
    }
    return changes;
}

} // namespace cordon::compartments
