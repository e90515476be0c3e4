// Functions of a whole column, such as `max(x)` and `lag(x)`.
#pragma once

#include "expression/syntax.hpp"
#include "table/formula.hpp"

#include <span>
#include <string_view>

namespace cordon {

/// Whether `name`, with this many arguments, is one of them. `max(a, b)` is not.
bool is_column_function(std::string_view name, std::size_t arguments);

std::vector<std::string> column_function_names();

/// Applies the one that `call` names to a table of `rows` rows.
FormulaResult apply_column_function(const Expression& expression, const Syntax& call,
                                    std::span<const FormulaResult> arguments, std::size_t rows);

} // namespace cordon
