#include "models/compartments/transitions.hpp"

namespace cordon::compartments {

// A compartment with n stages is a chain (the linear chain trick). A staged flow drives people
// along it at n times its rate per head, and out of its end: the mean stay and the share who take
// each way out are those of one stage, but the stay follows an Erlang law. Any other flow takes
// from every stage alike.
std::vector<Transition> split_by_stage(const Description& model, std::size_t flow, Term amount,
                                       Term source_size, Terms& terms) {
    const Flow& written = model.flows[flow];
    const auto row = [&](const std::optional<Flow::End>& end, std::size_t stage) {
        return end ? std::optional(model.compartments[end->compartment].row(end->group, stage))
                   : std::nullopt;
    };
    const std::size_t stages = model.stages_of(written);
    if (stages == 1) {
        return {{row(written.from, 0), row(written.to, 0), amount, flow}};
    }
    const double pace = written.staged ? static_cast<double>(stages) : 1;
    const Term paced = terms.combine(amount, '*', terms.constant(pace));
    // 1e-300 is lost in any real size, and makes each share of an empty compartment 0, not 0 / 0.
    const Term whole = terms.combine(source_size, '+', terms.constant(1e-300));
    std::vector<Transition> transitions;
    for (std::size_t stage = 0; stage < stages; ++stage) {
        const std::optional<std::size_t> from = row(written.from, stage);
        const Term part = terms.combine(terms.input(state_bank, *from), '/', whole);
        // People who only change their group keep their stage.
        const bool keeps_stage = !written.staged && !written.changes_compartment();
        const std::optional<std::size_t> to = written.staged && stage + 1 < stages
                                                  ? row(written.from, stage + 1)
                                                  : row(written.to, keeps_stage ? stage : 0);
        transitions.push_back({from, to, terms.combine(paced, '*', part), flow});
    }
    return transitions;
}

std::vector<Term> net_changes(std::span<const Transition> transitions, std::size_t state_count,
                              Terms& terms) {
    std::vector<Term> gains(state_count, terms.constant(0));
    std::vector<Term> losses = gains;
    for (const Transition& transition : transitions) {
        if (transition.from) {
            losses[*transition.from] =
                terms.combine(losses[*transition.from], '+', transition.rate);
        }
        if (transition.to) {
            gains[*transition.to] = terms.combine(gains[*transition.to], '+', transition.rate);
        }
    }
    for (std::size_t row = 0; row < state_count; ++row) {
        gains[row] = terms.combine(gains[row], '-', losses[row]);
    }
    return gains;
}

} // namespace cordon::compartments
