// From an expression as it is written to terms of a graph.
#pragma once

#include "core/calendar.hpp"
#include "expression/graph.hpp"
#include "expression/syntax.hpp"

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon {

/// What the names in an expression mean. Only `name` is needed. A callback may refuse.
struct Vocabulary {
    /// Nothing for an unknown name.
    std::function<std::optional<Term>(const Expression&, const Syntax& name)> name{};
    /// Asked before the built-in functions and operators; nothing leaves the call to them.
    std::function<std::optional<Term>(const Expression&, const Syntax& call)> call{};
    /// What stands for `difference > 0`, or `>= 0` if not `strict`.
    std::function<Term(Term difference, bool strict)> compare{};
    /// What stands for a built-in function or operator, which gave `result` on these operands.
    std::function<Term(const std::string& function, std::span<const Term> operands, Term result)>
        rewrite{};
    /// The names to suggest in place of an unknown one.
    std::function<std::vector<std::string>()> known{};
    std::vector<std::string> functions{}; ///< Those of `call`, to suggest likewise.
    /// Turns dates into times. Without a start date, a date is refused.
    Calendar calendar{0};
};

/// Whether a call is of an operator or a built-in function, and so not of a reduction over time.
bool is_built_in(const Syntax& call);

Term translate(Graph& graph, const Expression& expression, const Syntax& part,
               const Vocabulary& vocabulary);

inline Term translate(Graph& graph, const Expression& expression, const Vocabulary& vocabulary) {
    return translate(graph, expression, expression.root(), vocabulary);
}

} // namespace cordon
