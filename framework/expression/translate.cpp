#include "expression/translate.hpp"

#include "core/text.hpp"
#include "expression/composed.hpp"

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

const Function* find_direct(std::string_view name) {
    const auto* const found = std::ranges::find(direct, name, &Function::name);
    return found != direct.end() ? found : nullptr;
}

const ComposedFunction* find_composed(std::string_view name) {
    const std::span<const ComposedFunction> all = composed_functions();
    const auto found = std::ranges::find(all, name, &ComposedFunction::name);
    return found != all.end() ? &*found : nullptr;
}

/// Other languages' functions, and how each is written here.
constexpr std::array<std::pair<std::string_view, std::string_view>, 17> equivalents{{
    {"plogis", "expit(x)"},
    {"logistic", "expit(x)"},
    {"sigmoid", "expit(x)"},
    {"inv_logit", "expit(x)"},
    {"qlogis", "logit(x)"},
    {"arctanh", "atanh(x)"},
    {"ceiling", "ceil(x)"},
    {"fabs", "abs(x)"},
    {"power", "x^y"},
    {"ifelse", "if(test, a, b)"},
    {"pmin", "min(a, b)"},
    {"pmax", "max(a, b)"},
    {"log2", "log(x) / log(2)"},
    {"sech", "1 / cosh(x)"},
    {"coth", "1 / tanh(x)"},
    {"cot", "1 / tan(x)"},
    {"sign", "(x > 0) - (x < 0)"},
}};

/// Real functions are often a letter apart, as sin, sinc and asin are. So a near name is suggested
/// only if it has the very same letters, or is one of `own` and no other statistic was asked for.
std::string suggest_function(const std::string& name, std::span<const std::string> own) {
    const std::string lowered = lower(name);
    for (const auto& [other, here] : equivalents) {
        if (lowered == other) {
            return fmt::format("Write it as {}.", here);
        }
    }
    std::vector<std::string> names(own.begin(), own.end());
    const auto list = [&](std::string_view known) {
        if (is_plain_name(known) && std::ranges::count(names, known) == 0) {
            names.emplace_back(known);
        }
    };
    std::ranges::for_each(std::array{"min", "max", "clamp", "ceil"}, list);
    std::ranges::for_each(direct, list, &Function::name);
    std::ranges::for_each(composed_functions(), list, &ComposedFunction::name);
    for (const std::string& known : names) {
        if (std::ranges::is_permutation(known, lowered)) {
            return "Did you mean " + in_quotes(known) + '?';
        }
    }
    constexpr std::array<std::string_view, 7> statistics{"median",  "cummin", "cummax", "cumsum",
                                                         "cumprod", "argmin", "argmax"};
    // A short name is near to too many others.
    constexpr std::size_t shortest = 4;
    if (std::string near = suggest(name, own); near.starts_with("Did") && name.size() >= shortest &&
                                               std::ranges::count(statistics, lowered) == 0) {
        return near;
    }
    std::ranges::sort(names);
    return "The functions are: " + join(names) + '.';
}

bool is_extreme(std::string_view name) { return name == "min" || name == "max"; }

/// `and` and `or` are among the direct functions.
bool is_operator(const Syntax& call) {
    return call.is_call("not") ? call.arguments.size() == 1
                               : call.name.find_first_not_of("+-*/^<>=!") == std::string::npos;
}

/// How many values a call of a built-in function must have. The parser has counted an operator's.
std::size_t values_taken(const Syntax& call) {
    if (is_operator(call) || is_extreme(call.name)) {
        return call.arguments.size();
    }
    if (const Function* const found = find_direct(call.name)) {
        return static_cast<std::size_t>(operand_count(found->operation));
    }
    return call.name == "clamp" ? 3 : 1;
}

/// `term` and `call` recurse as deep as the expression. The rest is kept out of line, so that their
/// frames stay small.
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
    [[gnu::noinline]] Term date(const Syntax& part) {
        if (!vocabulary_.calendar.is_dated()) {
            expression_.refuse(part, "this is a date, but the scenario has no start_date",
                               vocabulary_.calendar.reworded(
                                   "Add the date of day 0 as start_date, or count in days."));
        }
        return graph_.constant(vocabulary_.calendar.time_of(part.number));
    }

    [[gnu::noinline]] Term name(const Syntax& part) {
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
        check_call(part);
        std::vector<Term> operands;
        operands.reserve(part.arguments.size());
        for (const Syntax& argument : part.arguments) {
            operands.push_back(term(argument));
        }
        const Term result = apply(part.name, operands);
        return vocabulary_.rewrite ? vocabulary_.rewrite(part.name, operands, result) : result;
    }

    /// Refuses an unknown function, or the wrong number of values.
    [[gnu::noinline]] void check_call(const Syntax& part) const {
        const std::size_t given = part.arguments.size();
        if (is_extreme(part.name) && given < 2) {
            expression_.refuse(part, part.name + " needs two or more values here",
                               "Only a metric can take the " + part.name + " over time.");
        }
        if (!is_built_in(part)) {
            refuse_function(part);
        }
        const std::size_t wanted = values_taken(part);
        if (given != wanted) {
            expression_.refuse(part,
                               fmt::format("{} takes {} value{}, not {}", part.name, wanted,
                                           wanted == 1 ? "" : "s", given),
                               "Commas separate values; write decimals with a point.");
        }
    }

    [[noreturn]] void refuse_function(const Syntax& part) const {
        expression_.refuse({.offset = part.offset, .length = part.name.size()},
                           "there is no function " + in_quotes(part.name) + " here",
                           suggest_function(part.name, vocabulary_.functions));
    }

    [[gnu::noinline]] Term apply(const std::string& function, std::span<const Term> operands) {
        using enum Operation;
        const Term a = operands[0];
        const Term b = operands.size() > 1 ? operands[1] : 0;
        const Term c = operands.size() > 2 ? operands[2] : 0;
        if (function == "-" && operands.size() == 1) {
            return graph_.apply(negate, a);
        }
        if (const Function* const found = find_direct(function)) {
            return graph_.apply(found->operation, a, b, c);
        }
        if (const ComposedFunction* const found = find_composed(function)) {
            return found->make(graph_, a);
        }
        if (is_extreme(function)) {
            Term result = a;
            for (const Term next : operands.subspan(1)) {
                result = graph_.apply(function == "min" ? min : max, result, next);
            }
            return result;
        }
        if (function == "not" || function == "!=") {
            return falsity(function == "not" ? a : graph_.apply(equal, a, b));
        }
        if (function == "ceil") {
            const Term below = graph_.apply(floor, graph_.apply(negate, a));
            return graph_.apply(subtract, graph_.constant(0), below);
        }
        if (function == "clamp") {
            return graph_.apply(min, graph_.apply(max, a, b), c);
        }
        return function[0] == '>' ? exceeds(a, b, function == ">") : exceeds(b, a, function == "<");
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

    Graph& graph_;
    const Expression& expression_;
    const Vocabulary& vocabulary_;
};

} // namespace

bool is_built_in(const Syntax& call) {
    if (is_extreme(call.name)) {
        return call.arguments.size() > 1;
    }
    return is_operator(call) || call.name == "ceil" || call.name == "clamp" ||
           find_direct(call.name) != nullptr || find_composed(call.name) != nullptr;
}

Term translate(Graph& graph, const Expression& expression, const Syntax& part,
               const Vocabulary& vocabulary) {
    return Translator(graph, expression, vocabulary).term(part);
}

} // namespace cordon
