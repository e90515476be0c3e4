#include "models/compartments/warnings.hpp"

#include <algorithm>
#include <set>

namespace cordon::compartments {
namespace {

void warn_of_idle_compartments(const Setup& setup, const Description& model) {
    std::vector<bool> joined(model.compartments.size());
    const auto join = [&](const std::vector<Flow>& flows) {
        for (const Flow& flow : flows) {
            for (const auto& end : {flow.from, flow.to}) {
                if (end) {
                    joined[end->compartment] = true;
                }
            }
        }
    };
    join(model.flows);
    for (const Event& event : model.events) {
        join(event.flows);
        for (const auto& [end, value] : event.settings) {
            joined[end.compartment] = true;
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
            !named.insert(model.arrow(flow)).second) {
            continue;
        }
        const std::string source = flow.from ? model.compartments[flow.from->compartment].name : "";
        setup.warn(
            "the flow " + quote(model.arrow(flow)) +
            " tests for an equality such as t == 10, which lasts no time and so moves nobody. " +
            (flow.from ? "To move a share p in the course of day 10, write if(floor(t) == 10, "
                         "-log(1 - p) * " +
                             source + ", 0); to move n people, "
                       : "To add n people in the course of day 10, write ") +
            "if(floor(t) == 10, n, 0). For an instant, use \"events\". Compare a state by >= or "
            "<=.");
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
            setup.warn("the flow " + quote(model.arrow(*fixed_exits[index])) +
                       " moves the same number a day however many are in " + name +
                       ". If it is a rate per head, multiply it by " + name +
                       ". If it is that number, write if(" + name + " > 0, number, 0).");
        }
    }
}

/// Whether a term is made with no function, such as exp, and no division but by what is constant.
bool is_plain_arithmetic(Term root, const Terms& terms) {
    return std::ranges::none_of(terms.parts(root), [&](Term part) {
        const Terms::Node& node = terms[part];
        return (node.kind == Terms::Kind::other && node.traits.reads_state) ||
               (node.kind == Terms::Kind::quotient && terms[node[1]].traits.reads_state);
    });
}

/// Whether a flow's amount may fall to zero as its source empties. Dividing by a total, as in
/// I / (S + I + R), does not make it so; but N - I may be another way to write S.
bool may_follow_source(Term amount, const Compartment& source, const Terms& terms) {
    std::set<Term> seen{amount};
    for (std::vector<Term> open{amount}; !open.empty();) {
        const Terms::Node& node = terms[open.back()];
        open.pop_back();
        if ((node.is_input(state_bank) && source.has_row(node.row)) ||
            (node.kind == Terms::Kind::difference && terms[node[1]].traits.reads_state &&
             is_plain_arithmetic(node[1], terms))) {
            return true;
        }
        const bool divides_by_total = node.kind == Terms::Kind::quotient &&
                                      terms[node[0]].traits.reads_state &&
                                      is_plain_arithmetic(node[1], terms);
        for (const Term operand :
             std::span(node.operands).first(divides_by_total ? 1 : node.operands.size())) {
            if (seen.insert(operand).second) {
                open.push_back(operand);
            }
        }
    }
    return false;
}

/// `S -> E: beta * I / N` is a force of infection, which infects one person where it should S.
void warn_of_forces(const Setup& setup, const Description& model, const Terms& terms,
                    const Equations& equations) {
    std::set<std::string> named;
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        const Flow& flow = model.flows[index];
        const Term amount = equations.amounts()[index];
        const Traits& traits = terms[amount].traits;
        // A guard, or a count of another flow, shows that a number of people is meant.
        if (!flow.from || !traits.reads_state || traits.reads_guard ||
            equations.countings()[index]) {
            continue;
        }
        const Compartment& source = model.compartments[flow.from->compartment];
        if (source.holds_people != false && !may_follow_source(amount, source, terms) &&
            named.insert(model.arrow(flow)).second) {
            setup.warn("the flow " + quote(model.arrow(flow)) +
                       " does not grow with the number in " + source.name +
                       ". If it is a rate per head, multiply it by " + source.name +
                       ". If it is a number of people, write " +
                       (source.stages == 1 ? "if(" + source.name + " > 0, number, 0)."
                                           : "min(number, " + source.name + ")."));
        }
    }
}

/// The dimensions along which a term differs, its guards aside.
Axes unguarded_shape(Term root, const Terms& terms) {
    Axes shape = 0;
    std::set<Term> seen;
    for (std::vector<Term> open{root}; !open.empty();) {
        const Term term = open.back();
        open.pop_back();
        const Terms::Node& node = terms[term];
        if (!node.traits.reads_guard || node.kind == Terms::Kind::place) {
            shape |= terms.shape(term);
        } else if (!node.is_input(guard_bank) && seen.insert(term).second) {
            open.insert(open.end(), node.operands.begin(), node.operands.end());
        }
    }
    return shape & terms.shape(root);
}

/// `-> S: births` runs in each group, which multiplies a number that was meant for all of them.
void note_repeated_amount(const Setup& setup, const Description& model, const Terms& terms,
                          const Flow& flow, Term amount, const std::string& owner) {
    const Axes repeated = model.shape_of(flow) & ~unguarded_shape(amount, terms);
    const std::size_t copies = model.dimensions.cells(repeated);
    if (copies > 1 && amount != terms.constant(0)) {
        setup.note(
            "the flow " + quote(model.arrow(flow)) + owner + " moves its whole amount in each of " +
            std::to_string(copies) + " groups" +
            (model.dimensions.are_groups() ? "" : ", by " + model.dimensions.names(repeated)) +
            ". If that is meant for all of them together, multiply it by each group's share, "
            "or name one group in the flow.");
    }
}

/// A population by age, in a model by age and vaccine status, would be there once for each status.
void note_repeated_people(const Setup& setup, const Description& model, const Terms& terms,
                          const Layout& layout, Equations& equations,
                          const Compartment& compartment) {
    Axes repeated = 0;
    std::set<Term> seen;
    for (std::vector<Term> open{equations.initial_value(compartment)}; !open.empty();) {
        const Term term = open.back();
        open.pop_back();
        const Terms::Node& node = terms[term];
        const bool is_zero =
            term == terms.constant(0) || (node.is_input(parameter_bank) && terms.shape(term) == 0 &&
                                          layout.parameters[node.row].value == 0);
        if (node.kind != Terms::Kind::sum && node.kind != Terms::Kind::difference) {
            repeated |= is_zero ? 0 : model.dimensions.all() & ~terms.shape(term);
        } else if (seen.insert(term).second) {
            // What is subtracted gets a note of its own.
            open.insert(open.end(), node.operands.begin(),
                        node.operands.end() - (node.kind == Terms::Kind::sum ? 0 : 1));
        }
    }
    if (model.dimensions.cells(repeated) > 1) {
        const Dimension& first = model.dimensions[first_of(repeated)];
        setup.note("the initial value of " + quote(compartment.name) +
                   " is there in full for each label of " + model.dimensions.names(repeated) +
                   ". If those people are all in one, write {" + first.name + ": {" +
                   first.labels.front() + ": VALUE, others: 0}}.");
    }
}

/// A counter among the flows follows only those flows.
void note_uncounted_moves(const Setup& setup, const Description& model, const Equations& equations,
                          std::size_t index) {
    const Event& event = model.events[index];
    for (const Flow& flow : event.flows) {
        for (const bool inward : {true, false}) {
            const std::optional<End>& end = inward ? flow.to : flow.from;
            if (end && !flow.only_relabels() &&
                equations.is_counted(end->compartment, inward, std::nullopt) &&
                !equations.is_counted(end->compartment, inward, index)) {
                const std::string call = (inward ? "inflow(" : "outflow(") +
                                         model.compartments[end->compartment].name + ')';
                setup.note(call + " leaves out the people whom the event " + quote(event.name) +
                           " moves. To count them, add \"-> C: " + call +
                           "\" to that event's flows.");
            }
        }
    }
}

} // namespace

void warn_of_flows(const Setup& setup, const Description& model, const Terms& terms,
                   const Layout& layout, Equations& equations) {
    warn_of_idle_compartments(setup, model);
    warn_of_instants(setup, model, terms, equations);
    warn_of_rates_per_head(setup, model, terms, equations);
    warn_of_forces(setup, model, terms, equations);
    for (std::size_t index = 0; index < model.flows.size(); ++index) {
        note_repeated_amount(setup, model, terms, model.flows[index], equations.amounts()[index],
                             "");
    }
    for (std::size_t event = 0; event < model.events.size(); ++event) {
        const Event& own = model.events[event];
        for (std::size_t index = 0; index < own.flows.size(); ++index) {
            note_repeated_amount(setup, model, terms, own.flows[index],
                                 equations.amount(index, Moment::instant, event),
                                 " of the event " + quote(own.name));
        }
        note_uncounted_moves(setup, model, equations, event);
    }
    for (const Compartment& compartment : model.compartments) {
        if (model.dimensions.size() > 1) {
            note_repeated_people(setup, model, terms, layout, equations, compartment);
        }
    }
}

std::vector<std::string> find_unread(const Setup& setup, const Description& model,
                                     const Equations& equations) {
    std::vector<std::string> names;
    for (const Definition& parameter : model.parameters) {
        if (parameter.entry.in({}).parameter) {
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
