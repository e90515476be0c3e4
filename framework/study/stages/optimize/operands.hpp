// The names and reductions in a constraint, and the columns of a row that hold their values.
#pragma once

#include "expression/translate.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// What a condition reads from a row.
struct Operand {
    std::string written;
    std::string metric{}; ///< What the simulation must compute for it. Empty for an objective.
    std::string suffix{}; ///< Such as "_q95".
};

Operand operand_of(const Variant& scenario, const Expression& expression, const Syntax& part);

/// Throws InputError, at `part`, if no heading is the operand's.
std::size_t column_of(const Operand& operand, std::span<const Heading> headings,
                      const Expression& expression, const Syntax& part);

/// Leaves each name, and each reduction over time or across groups, to `read`.
Vocabulary operand_vocabulary(const std::function<Term(const Syntax&)>& read,
                              const Variant& scenario);

/// The two sides of a comparison. Those of `a - b == 0` are a and b, which show its scale.
std::pair<const Syntax&, const Syntax&> sides_of(const Syntax& comparison);

} // namespace cordon
