#include "engine/moment.hpp"

namespace cordon {

Term MomentCompiler::translate(const Expression& expression, const Syntax& part, const Part& owner,
                               bool latched) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& name) -> std::optional<Term> {
        const auto address = names_.find(name.name, owner);
        return address ? std::optional(read(*address)) : std::nullopt;
    };
    vocabulary.call = [&](const Expression&, const Syntax& call) -> std::optional<Term> {
        return call.name == "rate" ? std::optional(rate(expression, call, owner)) : std::nullopt;
    };
    // Fixed steps stay as they are, so that they match a hand-written loop.
    if (latched && !system_.daily() && system_.solver().method != Solver::Method::euler) {
        vocabulary.compare = [&](Term difference, bool strict) {
            const Term truth = latch(difference, strict);
            texts_.resize(indicators_.size(), expression.text_of(part));
            return truth;
        };
    }
    vocabulary.known = [&] { return names_.all(); };
    vocabulary.functions = {"rate"};
    vocabulary.date_origin = system_.start_date();
    return cordon::translate(graph_, expression, part, vocabulary);
}

Term MomentCompiler::latch(Term difference, bool strict) {
    const auto [entry, added] = latches_.try_emplace({difference, strict});
    if (added) {
        using enum Operation;
        entry->second = read({Bank::latches, indicators_.size()});
        // Too small to change any other number, it tips a tie to the side on which it belongs.
        const Term tie = graph_.constant(1e-300);
        const Term if_true = graph_.apply(subtract, strict ? tie : graph_.constant(0), difference);
        const Term if_false = strict ? difference : graph_.apply(add, difference, tie);
        // A comparison with an undefined value is false.
        const Term undefined = graph_.apply(subtract, entry->second, graph_.constant(0.5));
        indicators_.push_back(graph_.apply(select, graph_.apply(is_missing, difference), undefined,
                                           graph_.apply(select, entry->second, if_true, if_false)));
    }
    return entry->second;
}

Term MomentCompiler::rate(const Expression& expression, const Syntax& call, const Part& owner) {
    const bool named = call.arguments.size() == 1 && call.arguments[0].kind == Syntax::Kind::name;
    const std::vector<Variable>& states = system_.model().layout().states;
    const std::string name = named ? call.arguments[0].name : "";
    const auto address = names_.find(name, owner);
    if (address && address->bank == Bank::states) {
        return read({Bank::rates, address->row});
    }
    // An output named I beside the states I.young and I.old is their total.
    std::optional<Term> total;
    for (std::size_t row = 0; address && row < states.size(); ++row) {
        if (states[row].name.starts_with(name + '.')) {
            const Term part = read({Bank::rates, row});
            total = total ? graph_.apply(Operation::add, *total, part) : part;
        }
    }
    if (!total) {
        expression.refuse(call, "rate takes the name of one state",
                          "For example: rate(" + states[0].name + ')');
    }
    return *total;
}

Reading MomentCompiler::compile(std::span<const Term> terms) const {
    const std::size_t own_outputs = system_.model().layout().outputs.size();
    Demand demand;
    demand.rates = graph_.reads(terms, static_cast<std::size_t>(Bank::rates));
    demand.model_outputs =
        graph_.reads(terms, static_cast<std::size_t>(Bank::outputs), 0, own_outputs);
    demand.policy_outputs = demand.signals = reads_policy_outputs(terms);
    return {Routine(graph_, terms, system_.instruction_set()), demand};
}

bool MomentCompiler::reads_policy_outputs(std::span<const Term> terms) const {
    return graph_.reads(terms, static_cast<std::size_t>(Bank::outputs),
                        system_.model().layout().outputs.size());
}

bool MomentCompiler::oscillates(std::span<const Term> terms) const {
    using enum Operation;
    const std::vector<std::size_t> uses = graph_.uses(terms);
    for (std::size_t term = 0; term < uses.size(); ++term) {
        const Operation operation = graph_[static_cast<Term>(term)].operation;
        if (uses[term] > 0 && (operation == sin || operation == cos || operation == modulo ||
                               operation == floor || operation == round || operation == equal)) {
            return true;
        }
    }
    return false;
}

} // namespace cordon
