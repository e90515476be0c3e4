// Terms taken apart: into their factors, or into what is linear in some unknowns.
#pragma once

#include "models/compartments/terms.hpp"

#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace cordon::compartments {

/// A term that is multiplied by, or if `second`, divided by.
using Factor = std::pair<Term, bool>;
using Factors = std::multiset<Factor>;

Factors factors_of(Term root, const Terms& terms);
Term product_of(const Factors& factors, Terms& terms);
/// What is left of `whole` without `part`, if it has all of that.
std::optional<Factors> without(Factors whole, const Factors& part);
/// The terms that `root` adds up.
std::vector<Term> summands_of(Term root, const Terms& terms);

/// `weight` times the product of `unknowns`, of which there may be none.
struct Monomial {
    Term weight;
    std::vector<Term> unknowns{};
};

/// `root` as a sum of monomials. An unknown is an input that has the trait `is_unknown`, or an
/// operation on whole arrays that has it. Nothing if one stands in a divisor or a function.
std::optional<std::vector<Monomial>> expand(Term root, bool Traits::* is_unknown, Terms& terms);

} // namespace cordon::compartments
