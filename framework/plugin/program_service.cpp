#include "plugin/program_service.hpp"

#include "core/limits.hpp"
#include "expression/translate.hpp"
#include "plugin/abi_reading.hpp"

#include <bit>
#include <stdexcept>

namespace cordon {

ProgramService::ProgramService(Services& services)
    : services_(services), functions_{sizeof(cordon_program),
                                      0,
                                      this,
                                      &entry<&ProgramService::input, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::constant, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::combine, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::parse, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::compile, -1>,
                                      &entry<&ProgramService::run, CORDON_FAILED>,
                                      &entry<&ProgramService::dimension, -1>,
                                      &entry<&ProgramService::shape, -1>,
                                      &entry<&ProgramService::array_input, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::array_constant, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::spread, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::sum, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::pick, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::place, CORDON_NODE_ERROR>,
                                      &entry<&ProgramService::matrix, -1>,
                                      &entry<&ProgramService::product, CORDON_NODE_ERROR>},
      graph_(services.environment().programs) {}

std::int32_t ProgramService::dimension(std::size_t label_count) {
    return std::countr_zero(graph_.add_dimension(label_count));
}

Term ProgramService::place(Term base, Axes along, const std::size_t* cells, const Term* parts,
                           std::size_t count) {
    for (const Term part : std::span(parts, count)) {
        checked(part);
    }
    return graph_.place(checked(base), along, {cells, count}, {parts, count});
}

std::int32_t ProgramService::matrix(std::uint32_t dimension, const MatrixEntry* entries,
                                    std::size_t count) {
    const Axes along = dimension < CORDON_MAX_PROGRAM_DIMENSIONS ? Axes{1} << dimension : 0;
    return static_cast<std::int32_t>(graph_.add_matrix(along, {entries, count}));
}

Term ProgramService::array_input(std::uint32_t bank, std::uint32_t first_row, Axes shape) {
    if (bank >= CORDON_MAX_BANKS) {
        throw std::logic_error("the plugin's program reads a bank beyond CORDON_MAX_BANKS");
    }
    return graph_.input(bank, first_row, shape);
}

Term ProgramService::combine(std::int32_t operation, Term left, Term right) {
    checked(left);
    checked(right);
    switch (operation) {
    case '+': return graph_.apply(Operation::add, left, right);
    case '-': return graph_.apply(Operation::subtract, left, right);
    case '*': return graph_.apply(Operation::multiply, left, right);
    case '/': return graph_.apply(Operation::divide, left, right);
    default: throw std::logic_error("the plugin's program asks for an unknown operation");
    }
}

Term ProgramService::parse(const char* text, const char* path, const cordon_scope* given) {
    const cordon_scope scope = read_struct(given, given->size);
    const Block& block = services_.block();
    const std::pair key{detail::text_of(text), detail::text_of(path)};
    const Expression& expression =
        parsed_.try_emplace(key, key.first, block.where(key.second)).first->second;

    Vocabulary vocabulary;
    vocabulary.name = [&](const Expression&, const Syntax& name) {
        return answered(scope.name(scope.context, name.name.c_str()));
    };
    vocabulary.call = [&](const Expression&, const Syntax& call) -> std::optional<Term> {
        if (scope.call == nullptr || !is_plain_name(call.name)) {
            return std::nullopt;
        }
        std::vector<std::string> texts;
        std::vector<const char*> arguments;
        texts.reserve(call.arguments.size());
        arguments.reserve(call.arguments.size());
        for (const Syntax& argument : call.arguments) {
            arguments.push_back(texts.emplace_back(expression.text_of(argument)).c_str());
        }
        return answered(
            scope.call(scope.context, call.name.c_str(), arguments.data(), texts.size()));
    };
    if (scope.compare != nullptr) {
        vocabulary.compare = [&](Term difference, bool strict) {
            return answered(scope.compare(scope.context, difference, strict ? 1 : 0)).value();
        };
    }
    if (scope.rewrite != nullptr) {
        vocabulary.rewrite = [&](const std::string& function, std::span<const Term> operands,
                                 Term result) {
            return answered(scope.rewrite(scope.context, function.c_str(), operands.data(),
                                          operands.size(), result))
                .value_or(result);
        };
    }
    vocabulary.known = [&] {
        return std::vector<std::string>(scope.names, scope.names + scope.name_count);
    };
    const PluginKind kind = block.plugin().kind;
    const bool on_tables = kind == PluginKind::analysis || kind == PluginKind::statistical_model;
    vocabulary.calendar = on_tables ? Calendar{0} : services_.environment().calendar();

    // A plugin's callback may parse another expression, so the depths of nested calls add up.
    const SizeLimit& limit = limits::expression_depth;
    const std::size_t cost = expression.root().depth + 8;
    if (depth_ + cost > most_depth_) {
        expression.refuse(expression.root(),
                          "this chain of definitions is over " + limit.describe(),
                          limit.remedy("Check that none depends on itself."));
    }
    depth_ += cost;
    const Term term = services_.guarded<Term>(
        CORDON_NODE_ERROR, [&] { return translate(graph_, expression, vocabulary); });
    depth_ -= cost;
    return term;
}

std::int32_t ProgramService::compile(const Term* terms, std::size_t count) {
    const std::span outputs(terms, count);
    for (const Term term : outputs) {
        checked(term);
    }
    routines_.emplace_back(graph_, outputs, services_.environment().instruction_set);
    return static_cast<std::int32_t>(routines_.size() - 1);
}

cordon_status ProgramService::run(std::int32_t routine, std::size_t lanes,
                                  const double* const* banks, double* out) {
    if (static_cast<std::size_t>(routine) >= routines_.size() ||
        (lanes != 1 && lanes % CORDON_LANE_MULTIPLE != 0)) {
        throw std::logic_error("the plugin runs an unknown routine, or an uneven number of lanes");
    }
    routines_[static_cast<std::size_t>(routine)].run(lanes, banks, out);
    return CORDON_OK;
}

Term ProgramService::checked(Term term) const {
    if (static_cast<std::size_t>(term) >= graph_.size()) {
        throw std::logic_error("the plugin's program uses a node that it does not have");
    }
    return term;
}

std::optional<Term> ProgramService::answered(Term term) const {
    if (term == CORDON_NODE_ERROR) {
        services_.throw_error();
    }
    return term == CORDON_NODE_UNKNOWN ? std::nullopt : std::optional(checked(term));
}

} // namespace cordon
