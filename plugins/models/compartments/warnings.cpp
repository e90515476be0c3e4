#include "models/compartments/warnings.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace cordon::compartments {
namespace {

void warn_of_idle_compartments(const Setup& setup, const Description& model) {
    std::vector<bool> joined(model.compartments.size());
    for (const Flow& flow : model.flows) {
        for (const auto& end : {flow.from, flow.to}) {
            if (end) {
                joined[end->compartment] = true;
            }
        }
    }
    for (std::size_t index = 0; index < joined.size(); ++index) {
        if (!joined[index]) {
            setup.warn("no flow enters or leaves the compartment " +
                       quote(model.compartments[index].name) + ". Check its spelling.");
        }
    }
}

void warn_of_instants(const Setup& setup, const Description& model, const Terms& terms,
                      const Equations& equations) {
    const auto readers = terms.readers(equations.rewriter().instants());
    std::set<std::string> named;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        if (!readers.contains(equations.amounts()[index]) ||
            !named.insert(model.arrow(flow, false)).second) {
            continue;
        }
        const std::string source = flow.from ? model.compartments[flow.from->compartment].name : "";
        setup.warn(
            "the flow " + quote(model.arrow(flow, false)) +
            " tests for an equality such as t == 10, which lasts no time and so moves nobody. " +
            (flow.from ? "To move a share p in the course of day 10, write if(floor(t) == 10, "
                         "-log(1 - p) * " +
                             source + ", 0); to move n people, "
                       : "To add n people in the course of day 10, write ") +
            "if(floor(t) == 10, n, 0). Compare a state by >= or <=.");
    }
}

/// `I -> R: gamma` moves a fixed number of people, and an epidemic with it never ends.
void warn_of_rates_per_head(const Setup& setup, const Description& model, const Terms& terms,
                            const Equations& equations) {
    std::vector<const Flow*> fixed_exits(model.compartments.size());
    std::vector<bool> has_other_exit(fixed_exits.size());
    std::vector<bool> is_fed(fixed_exits.size());
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        const Traits& traits = terms[equations.amounts()[index]].traits;
        if (flow.from && traits.changes) {
            has_other_exit[flow.from->compartment] = true;
        } else if (flow.from) {
            fixed_exits[flow.from->compartment] = &flow;
        }
        if (flow.to && flow.changes_compartment() && traits.reads_state) {
            is_fed[flow.to->compartment] = true;
        }
    }
    for (std::size_t index = 0; index < fixed_exits.size(); ++index) {
        if (fixed_exits[index] != nullptr && !has_other_exit[index] && is_fed[index]) {
            const std::string& name = model.compartments[index].name;
            setup.warn("the flow " + quote(model.arrow(*fixed_exits[index], false)) +
                       " moves the same number a day however many are in " + name +
                       ". If it is a rate per head, multiply it by " + name +
                       ". If it is that number, write if(" + name + " > 0, number, 0).");
        }
    }
}

/// The numbers and inputs that a term is made from, its guards aside.
std::set<Term> leaves_of(Term root, const Terms& terms) {
    std::set<Term> leaves;
    std::set<Term> guarded;
    for (const Term part : terms.parts(root)) {
        if (terms[part].is_input(solved_bank)) {
            const std::vector<Term> tested = terms.parts(part);
            guarded.insert(tested.begin(), tested.end());
        } else if (terms[part].operands().empty()) {
            leaves.insert(part);
        }
    }
    std::erase_if(leaves, [&](Term leaf) { return guarded.contains(leaf); });
    return leaves;
}

/// `-> S: births` runs in each group, which multiplies a number that was meant for all of them.
void note_repeated_amounts(const Setup& setup, const Description& model, const Terms& terms,
                           const Equations& equations) {
    std::map<std::string, std::vector<std::size_t>> copies; // By the path of the expression.
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        copies[model.flows[index].amount.path].push_back(index);
    }
    for (const auto& [path, flows] : copies) {
        if (flows.size() == 1) {
            continue;
        }
        const Term amount = equations.amounts()[flows.front()];
        const auto is_same = [&](std::size_t flow) {
            const Term other = equations.amounts()[flow];
            return other == amount ||
                   (terms[amount].traits.reads_guard && !terms[amount].traits.reads_state &&
                    leaves_of(other, terms) == leaves_of(amount, terms));
        };
        if (std::ranges::all_of(flows, is_same) && amount != terms.constant(0)) {
            setup.note("the flow " + quote(model.arrow(model.flows[flows.front()], false)) +
                       " moves its whole amount in each of " + std::to_string(flows.size()) +
                       " groups. If that is meant for all of them together, multiply it by each "
                       "group's share, "
                       "or name one group in the flow.");
        }
    }
}

} // namespace

void warn_of_flows(const Setup& setup, const Description& model, const Terms& terms,
                   const Equations& equations) {
    warn_of_idle_compartments(setup, model);
    warn_of_instants(setup, model, terms, equations);
    warn_of_rates_per_head(setup, model, terms, equations);
    note_repeated_amounts(setup, model, terms, equations);
}

std::vector<std::string> find_unread(const Setup& setup, const Description& model,
                                     const Equations& equations) {
    std::vector<std::string> names;
    for (const Definition& parameter : model.parameters) {
        if (parameter.entries.front().parameter) {
            names.push_back(parameter.name);
        }
    }
    for (const char* setting : {"series", "contacts"}) {
        for (const Value& item : setup[setting].items()) {
            names.push_back(item.key());
        }
    }
    std::erase_if(names, [&](const std::string& name) { return equations.is_read(name); });
    return names;
}

} // namespace cordon::compartments
