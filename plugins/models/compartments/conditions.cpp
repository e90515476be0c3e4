// Conditions. A comparison becomes a latch, or a guard if it tests whether a compartment is empty.
// A guard may hold in part, so `and`, `or`, `not` and `if` treat it as a probability.
#include "models/compartments/rewriter.hpp"

#include <algorithm>

namespace cordon::compartments {

/// `large > small`, or `>=` if not `strict`.
Term Rewriter::compare(Term large, Term small, bool strict) {
    const Term zero = terms_.constant(0);
    // 0 >= x is the opposite of x > 0, and 0 > x that of x >= 0.
    const bool opposite = large == zero;
    const Term value = opposite ? small : large;
    std::optional<Term> guarded;
    if ((opposite || small == zero) && strict != opposite) {
        guarded = guard_on_positive(value);
    } else if ((opposite || small == zero) && terms_.is_state(value)) {
        guarded = guard(value, false);
    }
    if (guarded) {
        return opposite ? terms_.formula("1 - a", *guarded) : *guarded;
    }
    const Term result = latched(large, small, strict);
    if (!strict) {
        bounds_[result].emplace(large, small);
    }
    return result;
}

Term Rewriter::latched(Term large, Term small, bool strict) {
    const Term difference = terms_.combine(large, '-', small);
    if (daily_ || !terms_[difference].traits.changes) {
        return terms_.formula(strict ? "a > b" : "a >= b", large, small);
    }
    return latch(strict ? Latches::Kind::above : Latches::Kind::at_least, difference);
}

/// `value > 0`, if that is a guard in some spelling, as S / N > 0 and min(S, stock) > 0 are.
std::optional<Term> Rewriter::guard_on_positive(Term value) {
    using enum Terms::Kind;
    const Terms::Node& node = terms_[value];
    const auto is_state = [&](Term term) { return terms_.is_state(term); };
    if (node.traits.partial) {
        return value;
    }
    if (is_state(value)) {
        return guard(value, true);
    }
    const Term left = node[0];
    const Term right = node[1];
    const auto positive = [&](Term term) {
        return is_state(term) ? guard(term, true) : latched(term, terms_.constant(0), true);
    };
    if (node.kind == maximum && (left == terms_.constant(0) || right == terms_.constant(0))) {
        return guard_on_positive(left == terms_.constant(0) ? right : left);
    }
    if (node.kind == quotient && is_state(left)) {
        const Term own = positive(left);
        return terms_.combine(own, '*', latched(right, terms_.constant(0), false));
    }
    if ((node.kind == product || node.kind == minimum) && (is_state(left) || is_state(right))) {
        const Term first = positive(left);
        return terms_.combine(first, '*', positive(right));
    }
    return std::nullopt;
}

/// `state > 0`, or `>= 0` if not `strict`.
Term Rewriter::guard(Term state, bool strict) {
    const auto [states, part] = terms_.origin(state);
    const std::size_t cells = terms_.cells(states);
    const Term source = daily_ ? states : latch(Latches::Kind::above, states);
    const auto [entry, added] = guard_of_.try_emplace(states, guards_.size());
    if (added) {
        guards_.push_back(
            {terms_[states].row, daily_ ? layout_.memory_count : terms_[source].row, guard_rows_});
        layout_.memory_count += daily_ ? cells : 0;
        guard_rows_ += 2 * cells;
    }
    const Term guards = terms_.input(
        guard_bank, guards_[entry->second].value + (strict ? 0 : cells), terms_.shape(states),
        {.changes = true, .reads_guard = true, .truth = true, .partial = true}, {source});
    return terms_.pick(guards, part);
}

Term Rewriter::equality(Operands operands, bool equal, Term result) {
    const Term zero = terms_.constant(0);
    const bool with_zero = operands[0] == zero || operands[1] == zero;
    const Term other = operands[0] == zero ? operands[1] : operands[0];
    if (const auto filled = with_zero ? partial_truth(other) : std::nullopt) {
        return equal ? terms_.formula("1 - a", *filled) : *filled;
    }
    // States may well rest at zero.
    const auto moves = [&](Term term) {
        const Traits& traits = terms_[term].traits;
        return traits.moves_with_time || (traits.moves_with_state && !with_zero);
    };
    if (!daily_ && std::ranges::any_of(operands, moves)) {
        instants_.push_back(result);
    }
    return result;
}

/// How far a value that stands as a condition is true, if it may be so in part.
std::optional<Term> Rewriter::partial_truth(Term condition) {
    if (terms_.is_state(condition)) {
        return guard(condition, true);
    }
    return terms_[condition].traits.partial ? std::optional(condition) : std::nullopt;
}

Term Rewriter::logic(const std::string& function, Operands operands, Term result) {
    const std::optional<Term> first = partial_truth(operands.front());
    const std::optional<Term> last = partial_truth(operands.back());
    if (first || last) {
        const auto truth = [&](const std::optional<Term>& partial, Term plain) {
            return partial ? *partial : terms_.formula("if(a, 1, 0)", plain);
        };
        const Term a = truth(first, operands.front());
        const Term b = truth(last, operands.back());
        const char* const either = function == "or" ? "1 - (1 - a) * (1 - b)" : "1 - a";
        result = terms_.formula(function == "and" ? "a * b" : either, a, b);
    }
    if (function == "and" && !daily_) {
        note_bounds(operands, result);
    }
    return result;
}

/// Finds conditions such as 10 <= t <= 10, which only spell an equality.
void Rewriter::note_bounds(Operands operands, Term both) {
    std::set<std::pair<Term, Term>> bounds;
    for (const Term operand : operands) {
        if (const auto found = bounds_.find(operand); found != bounds_.end()) {
            bounds.insert(found->second.begin(), found->second.end());
        }
    }
    for (const auto& [large, small] : bounds) {
        if (bounds.contains({small, large}) && terms_[large].traits.moves_with_time) {
            instants_.push_back(both);
        }
    }
    bounds_[both] = std::move(bounds);
}

Term Rewriter::choice(Operands operands, Term result) {
    const std::optional<Term> share = partial_truth(operands[0]);
    if (!share) {
        return result;
    }
    // A guard is often there to keep a branch such as D / I from an empty compartment. A branch
    // that is not finite, so that x - x is not 0, therefore has no part in the mean.
    const Term mixed = terms_.formula(
        "if(a >= 1, b, if(a <= 0, c, if(b - b == 0, if(c - c == 0, c + a * (b - c), b), c)))",
        *share, operands[1], operands[2]);
    Traits traits = terms_[result].traits;
    traits.reads_guard = true;
    traits.partial = traits.truth;
    return terms_.describe(mixed, traits);
}

} // namespace cordon::compartments
