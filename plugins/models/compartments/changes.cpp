// From flows to the change of each state.
//
// A compartment with n stages is a chain. Its flows to other compartments drive people along it at
// n times their rate per head, and out of its end: the mean stay and the share who take each way
// out are those of one stage, but the stay follows an Erlang law. Exits and moves between groups
// take from every stage alike.
#include "models/compartments/equations.hpp"

namespace cordon::compartments {

/// The part of a compartment that is in one stage.
Term Equations::share(const Flow::End& source, std::size_t stage) {
    const Compartment& compartment = model_.compartments[source.compartment];
    if (compartment.stages == 1) {
        return program_.constant(1);
    }
    // With this, an empty compartment has shares of 0 and not 0 / 0.
    const Term whole =
        program_.combine(size(compartment, source.group), '+', program_.constant(1e-300));
    return program_.combine(program_.input(state_bank, compartment.row(source.group, stage)), '/',
                            whole);
}

/// The people a day whom a flow takes out of one stage of its source.
Term Equations::through_stage(const Flow& flow, std::size_t stage) {
    const Term amount = evaluate(flow.amount.text, {flow.amount.path, {flow.group()}}).term;
    if (!flow.from) {
        return amount;
    }
    const std::size_t pace =
        flow.changes_compartment() ? model_.compartments[flow.from->compartment].stages : 1;
    const Term paced = program_.combine(amount, '*', program_.constant(static_cast<double>(pace)));
    return program_.combine(paced, '*', share(*flow.from, stage));
}

/// The people a day whom a flow takes out of its source as a whole.
Term Equations::moved(const Flow& flow, bool at_start) {
    const Term amount =
        evaluate(flow.amount.text, {flow.amount.path, {flow.group(), at_start}}).term;
    const std::size_t stages = flow.from ? model_.compartments[flow.from->compartment].stages : 1;
    if (stages == 1 || !flow.changes_compartment()) {
        return amount;
    }
    // On day 0 everybody is in the first stage.
    return at_start ? program_.constant(0) : through_stage(flow, stages - 1);
}

std::vector<Term> Equations::changes() {
    const Term zero = program_.constant(0);
    std::vector<Term> gains(model_.state_count, zero);
    std::vector<Term> losses(model_.state_count, zero);
    const auto add = [&](std::vector<Term>& sums, const Flow::End& end, std::size_t stage,
                         Term people) {
        Term& sum = sums[model_.compartments[end.compartment].row(end.group, stage)];
        sum = program_.combine(sum, '+', people);
    };
    for (const Flow& flow : model_.flows) {
        const std::size_t stages =
            flow.from ? model_.compartments[flow.from->compartment].stages : 1;
        for (std::size_t stage = 0; stage < stages; ++stage) {
            const Term people = through_stage(flow, stage);
            if (flow.from) {
                add(losses, *flow.from, stage, people);
            }
            if (flow.from && flow.changes_compartment() && stage + 1 < stages) {
                add(gains, *flow.from, stage + 1, people);
            } else if (flow.to) {
                add(gains, *flow.to, flow.changes_compartment() ? 0 : stage, people);
            }
        }
    }
    for (std::size_t row = 0; row < gains.size(); ++row) {
        gains[row] = program_.combine(gains[row], '-', losses[row]);
    }
    drivers_ = read_in_run_;
    return gains;
}

} // namespace cordon::compartments
