#include "engine/signal_compiler.hpp"

#include "engine/across_groups.hpp"

namespace cordon {

Term SignalCompiler::translate(const Expression& expression, const Syntax& part,
                               const Viewpoint& viewpoint, bool latched) {
    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& name) -> std::optional<Term> {
        const auto meaning = names_.find(expression, name, viewpoint);
        if (!meaning) {
            return std::nullopt;
        }
        totals.check(expression, name, *meaning, viewpoint.group);
        return read(*meaning);
    };
    const AcrossGroups across{
        system_.dimensions(), graph_,
        [&](const Syntax& name) {
            const auto meaning = names_.find(expression, name, {viewpoint.owner, {}});
            return meaning ? std::optional(meaning->open()) : std::nullopt;
        },
        [&](const Syntax& inner, const Group& group) {
            return translate(expression, inner, {viewpoint.owner, group}, latched);
        },
        [&](const Syntax& name, const Group& group) {
            const auto meaning = names_.find(expression, name, {viewpoint.owner, group});
            return meaning ? read(*meaning) : translate(expression, name, viewpoint, latched);
        }};
    vocabulary.call = [&](const Expression&, const Syntax& call) -> std::optional<Term> {
        if (call.name == "no_policy") {
            expression.refuse(
                call, "no_policy takes one number of a whole run, and not the value at a moment",
                "Put it outside, as in: no_policy(final(D)) - final(D)");
        }
        return call.name == "rate" ? rate(expression, call, viewpoint)
                                   : across(expression, call, viewpoint.group);
    };
    if (latched && system_.scheme().locates_comparisons) {
        vocabulary.compare = [&](Term difference, bool strict) {
            const auto kind = strict ? Latches::Kind::above : Latches::Kind::at_least;
            const std::size_t row = latches_.add(kind, difference, latch_rows_);
            texts_.resize(latches_.size(), expression.text_of(part));
            return read(Address{Bank::latches, row});
        };
    }
    vocabulary.known = [&] { return names_.all(); };
    vocabulary.functions = {"rate"};
    vocabulary.calendar = system_.calendar();
    return cordon::translate(graph_, expression, part, vocabulary);
}

Term SignalCompiler::rate(const Expression& expression, const Syntax& call,
                          const Viewpoint& viewpoint) {
    const bool named = call.arguments.size() == 1 && call.arguments[0].kind == Syntax::Kind::name;
    const std::vector<Variable>& states = system_.model().layout().states;
    const std::string name = named ? call.arguments[0].name : "";
    auto meaning = named ? names_.find(expression, call.arguments[0], viewpoint) : std::nullopt;
    if (meaning && meaning->address.bank == Bank::states) {
        meaning->address.bank = Bank::rates;
        return read(*meaning);
    }
    // An output named I beside the states I.young and I.old is their total.
    std::optional<Term> total;
    for (std::size_t row = 0; meaning && row < states.size(); ++row) {
        if (states[row].name.starts_with(name + '.')) {
            const Term part = read(Address{Bank::rates, row});
            total = total ? graph_.apply(Operation::add, *total, part) : part;
        }
    }
    if (!total) {
        expression.refuse(call, "rate takes the name of one state",
                          "For example: rate(" + states[0].name + ')');
    }
    return *total;
}

SignalRoutine SignalCompiler::compile(std::span<const Term> terms) const {
    const std::size_t own_outputs = system_.model().layout().outputs.size();
    Dependencies needs;
    needs.rates = graph_.reads(terms, static_cast<std::size_t>(Bank::rates));
    needs.time = graph_.reads(terms, static_cast<std::size_t>(Bank::time));
    needs.model_outputs =
        graph_.reads(terms, static_cast<std::size_t>(Bank::outputs), 0, own_outputs);
    needs.policy_outputs = needs.signals = reads_policy_outputs(terms);
    return {Routine(graph_, terms, system_.instruction_set()), needs};
}

bool SignalCompiler::reads_policy_outputs(std::span<const Term> terms) const {
    return graph_.reads(terms, static_cast<std::size_t>(Bank::outputs),
                        system_.model().layout().outputs.size());
}

bool SignalCompiler::oscillates(std::span<const Term> terms) const {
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
