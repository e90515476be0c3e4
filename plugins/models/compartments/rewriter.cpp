// Arithmetic: roots and logarithms near zero, and the functions that have a jump or a corner.
#include "models/compartments/rewriter.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <algorithm>

namespace cordon::compartments {

Term Rewriter::rewrite(const std::string& function, Operands operands, Term result, bool at_once) {
    const Traits traits = terms_[result].traits;
    if (!traits.changes) {
        const bool subtracts = function == "-" && operands.size() == 2;
        return subtracts ? without_rounding(operands[0], operands[1], result) : result;
    }
    if (at_once || traits.symbolic) {
        return result;
    }
    if (function[0] == '<' || function[0] == '>') {
        const std::size_t large = function[0] == '>' ? 0 : 1;
        return compare(operands[large], operands[1 - large], function.size() == 1);
    }
    if (function == "==" || function == "!=") {
        return equality(operands, function == "==", result);
    }
    if (function == "and" || function == "or" || function == "not") {
        return logic(function, operands, result);
    }
    if (function == "if") {
        return choice(operands, result);
    }
    if (function == "^" || function == "pow") {
        return power(operands[0], operands[1], false, result);
    }
    if (function == "sqrt") {
        return power(operands[0], terms_.constant(0.5), true, result);
    }
    if (function == "log" || function == "ln" || function == "log10" || function == "log1p" ||
        function == "logit" || function == "atanh") {
        if (bounds_logarithms_ && traits.reads_state) {
            return *bounded_.insert(terms_.formula("clamp(a, -1e150, 1e150)", result)).first;
        }
        return result;
    }
    return daily_ ? result : piecewise(function, operands, result);
}

bool Rewriter::stop_bounding_logarithms() {
    bounds_logarithms_ = false;
    return !bounded_.empty();
}

Term Rewriter::unbounded(Term flow) {
    const auto is_bounded = [&](Term part) { return bounded_.contains(part); };
    return !bounded_.empty() && std::ranges::any_of(terms_.parts(flow), is_bounded)
               ? terms_.formula("if(abs(a) > 1e100, a / 0, a)", flow)
               : flow;
}

/// In floating point, 1 - 0.9 - 0.1 is below zero and 1 - 0.7 - 0.3 is above it. As a rate or an
/// initial value, the first would fail a run and the second could seed an epidemic.
Term Rewriter::without_rounding(Term left, Term right, Term difference) {
    const auto earlier = minuends_.find(left);
    const bool is_chain = earlier != minuends_.end();
    const Term minuend = is_chain ? earlier->second : left;
    const auto is_sum = [&](Term term) { return terms_[term].kind == Terms::Kind::sum; };
    // Above zero, two units in the last place of the minuend; below, those of a long sum.
    const Term result = is_chain || is_sum(left) || is_sum(right)
                            ? terms_.formula("if(-1e-14 * abs(b) < a < 4.5e-16 * abs(b), 0, a)",
                                             difference, minuend)
                            : difference;
    if (result != left) {
        minuends_.try_emplace(result, minuend);
    }
    return result;
}

/// S^0.9 brings S to zero in a finite time, and the solver's trial steps go a little beyond. So a
/// negative base counts as zero until the solver has found that moment, and afterwards if it is no
/// more than an error of the solver's. A base that goes on falling makes the result undefined.
Term Rewriter::power(Term base, Term exponent, bool is_root, Term result) {
    const Term fractional = terms_.formula("a != floor(a)", exponent);
    if (!terms_[base].traits.reads_state || fractional == terms_.constant(0)) {
        return result;
    }
    // A difference may come to rest one rounding error above zero, where no crossing can be found.
    const bool subtracts = std::ranges::any_of(terms_.parts(base), [&](Term part) {
        return terms_[part].kind == Terms::Kind::difference && terms_[part].traits.moves_with_state;
    });
    const Term was_positive =
        daily_ || subtracts ? terms_.constant(0) : latch(Latches::Kind::above, base);
    const Term cut = terms_.formula("if(c and a < 0 and (b or a > -1e-6), 0, a)", base,
                                    was_positive, fractional);
    return terms_.formula(is_root ? "sqrt(a)" : "a ^ b", cut, exponent);
}

Term Rewriter::piecewise(const std::string& function, Operands operands, Term result) {
    using enum Latches::Kind;
    const Term value = operands[0];
    // A corner keeps its exact value; its latch only ends the step there.
    const auto extreme = [&](bool least, Term a, Term b) {
        const Term difference = terms_.combine(a, '-', b);
        if (terms_[difference].traits.changes) {
            latch(above, difference);
        }
        return terms_.formula(least ? "min(a, b)" : "max(a, b)", a, b);
    };
    if (function == "min" || function == "max") {
        result = value;
        for (const Term next : operands.subspan(1)) {
            result = extreme(function == "min", result, next);
        }
    } else if (function == "clamp") {
        result = extreme(true, extreme(false, value, operands[1]), operands[2]);
    } else if (function == "abs") {
        latch(above, value);
    } else if (function == "floor") {
        result = latch(floor, value);
    } else if (function == "ceil") {
        result = terms_.formula("0 - a", latch(floor, terms_.formula("-a", value)));
    } else if (function == "round") {
        // Halves go away from zero.
        const Term whole = latch(floor, terms_.formula("abs(a) + 0.5", value));
        result = terms_.formula("if(a, b, 0 - b)", latch(at_least, value), whole);
    } else if (function == "mod") {
        const Term turns = latch(floor, terms_.combine(value, '/', operands[1]));
        result = terms_.formula("a - b * c", value, operands[1], turns);
    } else if (function == "sin" || function == "cos" || function == "tan") {
        angles_.insert(value);
    }
    return result;
}

Term Rewriter::latch(Latches::Kind kind, Term value) {
    if (layout_.memory_count + terms_.cells(value) > limits::cells.value()) {
        throw Refusal(
            "", "the model's comparisons, in all its groups, are over " + limits::cells.describe(),
            limits::cells.remedy("Use fewer groups."));
    }
    const Traits traits{.changes = true, .truth = kind != Latches::Kind::floor};
    const Term term =
        terms_.input(memory_bank, latches_.add(kind, value, layout_, terms_.cells(value)),
                     terms_.shape(value), traits, {value});
    latch_terms_.resize(layout_.indicator_count, term);
    return term;
}

void Rewriter::finish() {
    // A wave could pass a threshold and return inside one step, but not within a quarter turn.
    if (latches_.size() > 0) {
        for (const Term angle : angles_) {
            latch(Latches::Kind::floor, terms_.formula("a * (2 / pi)", angle));
        }
    }
}

} // namespace cordon::compartments
