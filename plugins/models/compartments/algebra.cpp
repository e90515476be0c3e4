#include "models/compartments/algebra.hpp"

#include <algorithm>

namespace cordon::compartments {
namespace {

/// Terms share their parts, so a short model can have any number when they are written out. No
/// rate that somebody would write comes near this many.
constexpr std::size_t most_pieces = 4096;

class Expander {
public:
    Expander(bool Traits::* is_unknown, Terms& terms) : is_unknown_(is_unknown), terms_(terms) {}

    /// Adds `weight` times `term` to `found`. False if that is no polynomial.
    bool add(Term term, Term weight, std::vector<Monomial>& found) {
        using enum Terms::Kind;
        const Terms::Node& node = terms_[term];
        const auto [a, b, c] = std::array{node[0], node[1], node[2]};
        if (++pieces_ > most_pieces) {
            return false;
        }
        if (!has_unknown(term)) {
            if (term != terms_.constant(0)) {
                found.push_back({terms_.combine(weight, '*', term)});
            }
            return true;
        }
        switch (node.kind) {
        case pick:
        case total:
        case mix:
        case input: found.push_back({weight, {term}}); return true;
        case sum: return add(a, weight, found) && add(b, weight, found);
        case difference:
            return add(a, weight, found) && add(b, terms_.formula("-a", weight), found);
        case negation: return add(a, terms_.formula("-a", weight), found);
        case product: return add_product(a, b, weight, found);
        case quotient: return !has_unknown(b) && add(a, terms_.combine(weight, '/', b), found);
        case choice:
            return !has_unknown(a) && add(b, terms_.formula("if(a, b, 0)", a, weight), found) &&
                   add(c, terms_.formula("if(a, 0, b)", a, weight), found);
        default: return false;
        }
    }

private:
    bool has_unknown(Term term) const { return terms_[term].traits.*is_unknown_; }

    bool add_product(Term left, Term right, Term weight, std::vector<Monomial>& found) {
        std::vector<Monomial> factors;
        if (!add(left, weight, factors)) {
            return false;
        }
        for (const Monomial& factor : factors) {
            const std::size_t first = found.size();
            if (!add(right, factor.weight, found)) {
                return false;
            }
            for (Monomial& added : std::span(found).subspan(first)) {
                added.unknowns.insert(added.unknowns.begin(), factor.unknowns.begin(),
                                      factor.unknowns.end());
            }
        }
        return true;
    }

    bool Traits::* is_unknown_;
    Terms& terms_;
    std::size_t pieces_ = 0;
};

} // namespace

Factors factors_of(Term root, const Terms& terms) {
    Factors factors;
    for (std::vector<Factor> open{{root, false}}; !open.empty();) {
        const auto [term, divides] = open.back();
        open.pop_back();
        const Terms::Node& node = terms[term];
        const bool is_quotient = node.kind == Terms::Kind::quotient;
        if ((node.kind != Terms::Kind::product && !is_quotient) || factors.size() > most_pieces) {
            factors.emplace(term, divides);
        } else {
            open.emplace_back(node.operands[0], divides);
            open.emplace_back(node.operands[1], divides != is_quotient);
        }
    }
    return factors;
}

Term product_of(const Factors& factors, Terms& terms) {
    Term product = terms.constant(1);
    for (const auto& [term, divides] : factors) {
        product = terms.combine(product, divides ? '/' : '*', term);
    }
    return product;
}

std::optional<Factors> without(Factors whole, const Factors& part) {
    if (!std::ranges::includes(whole, part)) {
        return std::nullopt;
    }
    for (const Factor& factor : part) {
        whole.erase(whole.find(factor));
    }
    return whole;
}

std::vector<Term> summands_of(Term root, const Terms& terms) {
    std::vector<Term> summands;
    for (std::vector<Term> open{root}; !open.empty();) {
        const Term term = open.back();
        open.pop_back();
        const Terms::Node& node = terms[term];
        if (node.kind != Terms::Kind::sum || summands.size() > most_pieces) {
            summands.push_back(term);
        } else {
            open.insert(open.end(), {node.operands[1], node.operands[0]});
        }
    }
    return summands;
}

std::optional<std::vector<Monomial>> expand(Term root, bool Traits::* is_unknown, Terms& terms) {
    std::vector<Monomial> found;
    return Expander(is_unknown, terms).add(root, terms.constant(1), found) ? std::optional(found)
                                                                           : std::nullopt;
}

} // namespace cordon::compartments
