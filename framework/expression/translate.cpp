#include "expression/translate.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <string_view>

namespace cordon {
namespace {

struct Function {
    std::string_view name;
    Operation operation;
};

/// The functions and operators that are one operation on their arguments as written.
constexpr std::array<Function, 23> direct{{
    {"abs", Operation::abs},     {"sqrt", Operation::sqrt},   {"exp", Operation::exp},
    {"log", Operation::log},     {"ln", Operation::log},      {"log10", Operation::log10},
    {"sin", Operation::sin},     {"cos", Operation::cos},     {"tanh", Operation::tanh},
    {"floor", Operation::floor}, {"round", Operation::round}, {"is_missing", Operation::is_missing},
    {"pow", Operation::power},   {"mod", Operation::modulo},  {"if", Operation::select},
    {"+", Operation::add},       {"-", Operation::subtract},  {"*", Operation::multiply},
    {"/", Operation::divide},    {"^", Operation::power},     {"==", Operation::equal},
    {"and", Operation::both},    {"or", Operation::either},
}};

class Translator {
public:
    Translator(Graph& graph, const Expression& expression, const Vocabulary& vocabulary)
        : graph_(graph), expression_(expression), vocabulary_(vocabulary) {}

    Term term(const Syntax& part) {
        switch (part.kind) {
        case Syntax::Kind::number: return graph_.constant(part.number);
        case Syntax::Kind::date: return date(part);
        case Syntax::Kind::name: return name(part);
        case Syntax::Kind::call: return call(part);
        case Syntax::Kind::text: break;
        }
        expression_.refuse(part, "text cannot stand here",
                           "Remove the quotes. A name with spaces goes between `backticks`.");
    }

private:
    Term date(const Syntax& part) {
        if (std::isnan(vocabulary_.date_origin)) {
            expression_.refuse(part, "this is a date, but the scenario has no start_date",
                               "Add the date of day 0 as start_date, or count in days.");
        }
        return graph_.constant(part.number - vocabulary_.date_origin);
    }

    Term name(const Syntax& part) {
        if (const auto found = vocabulary_.name(expression_, part)) {
            return *found;
        }
        if (part.name == "pi") {
            return graph_.constant(std::numbers::pi);
        }
        if (part.name == "true" || part.name == "false") {
            return graph_.constant(part.name == "true" ? 1 : 0);
        }
        expression_.refuse(part, "nothing is named " + in_quotes(part.name),
                           vocabulary_.known ? suggest(part.name, vocabulary_.known()) : "");
    }

    Term call(const Syntax& part) {
        if (const auto own =
                vocabulary_.call ? vocabulary_.call(expression_, part) : std::nullopt) {
            return *own;
        }
        const std::string& function = part.name;
        if (function == "-" && part.arguments.size() == 1) {
            return graph_.apply(Operation::negate, term(part.arguments[0]));
        }
        if (const auto* found = std::ranges::find(direct, function, &Function::name);
            found != direct.end()) {
            const auto [a, b, c] = arguments(part, operand_count(found->operation));
            return graph_.apply(found->operation, a, b, c);
        }
        if (function.starts_with('<') || function.starts_with('>')) {
            const auto [a, b, unused] = arguments(part, 2);
            return function[0] == '>' ? exceeds(a, b, function == ">")
                                      : exceeds(b, a, function == "<");
        }
        if (function == "min" || function == "max") {
            return extreme(part);
        }
        return composite(part);
    }

    Term composite(const Syntax& part) {
        using enum Operation;
        if (part.name == "not") {
            return falsity(arguments(part, 1)[0]);
        }
        if (part.name == "!=") {
            const auto [a, b, unused] = arguments(part, 2);
            return falsity(graph_.apply(equal, a, b));
        }
        if (part.name == "ceil") {
            const Term negated = graph_.apply(negate, arguments(part, 1)[0]);
            return graph_.apply(subtract, graph_.constant(0), graph_.apply(floor, negated));
        }
        if (part.name == "clamp") {
            const auto [value, low, high] = arguments(part, 3);
            return graph_.apply(min, graph_.apply(max, value, low), high);
        }
        std::vector<std::string> names = vocabulary_.functions;
        names.insert(names.end(), {"min", "max", "clamp", "ceil"});
        for (const Function& known : direct) {
            if (is_plain_name(known.name)) {
                names.emplace_back(known.name);
            }
        }
        expression_.refuse({.offset = part.offset, .length = part.name.size()},
                           "there is no function " + in_quotes(part.name) + " here",
                           suggest(part.name, names));
    }

    Term falsity(Term term) {
        return graph_.apply(Operation::select, term, graph_.constant(0), graph_.constant(1));
    }

    Term exceeds(Term large, Term small, bool strict) {
        if (vocabulary_.compare &&
            !(graph_.constant_value(large) && graph_.constant_value(small))) {
            return vocabulary_.compare(graph_.apply(Operation::subtract, large, small), strict);
        }
        return graph_.apply(strict ? Operation::less : Operation::less_equal, small, large);
    }

    Term extreme(const Syntax& part) {
        if (part.arguments.size() < 2) {
            expression_.refuse(part, part.name + " needs two or more values here",
                               "Only a metric can take the " + part.name + " over time.");
        }
        const Operation operation = part.name == "min" ? Operation::min : Operation::max;
        Term result = term(part.arguments[0]);
        for (const Syntax& argument : std::span(part.arguments).subspan(1)) {
            result = graph_.apply(operation, result, term(argument));
        }
        return result;
    }

    std::array<Term, 3> arguments(const Syntax& part, int count) {
        if (part.arguments.size() != static_cast<std::size_t>(count)) {
            expression_.refuse(part,
                               fmt::format("{} takes {} value{}, not {}", part.name, count,
                                           count == 1 ? "" : "s", part.arguments.size()),
                               "Commas separate values; write decimals with a point.");
        }
        std::array<Term, 3> terms{};
        for (std::size_t index = 0; index < part.arguments.size(); ++index) {
            terms[index] = term(part.arguments[index]);
        }
        return terms;
    }

    Graph& graph_;
    const Expression& expression_;
    const Vocabulary& vocabulary_;
};

} // namespace

bool is_built_in(const Syntax& call) {
    if (call.name == "min" || call.name == "max") {
        return call.arguments.size() > 1;
    }
    return !is_plain_name(call.name) || call.name == "ceil" || call.name == "clamp" ||
           std::ranges::find(direct, call.name, &Function::name) != direct.end();
}

Term translate(Graph& graph, const Expression& expression, const Syntax& part,
               const Vocabulary& vocabulary) {
    return Translator(graph, expression, vocabulary).term(part);
}

} // namespace cordon
