// Built-in functions and operators as a solver needs them. Taken as written, they would let it step
// across a jump, switch without end at an empty compartment, or fail on a rounding error.
#pragma once

#include "methods/latches.hpp"
#include "models/compartments/guards.hpp"
#include "models/compartments/terms.hpp"

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cordon::compartments {

class Rewriter {
public:
    /// Adds rows of memory and indicators to the layout.
    Rewriter(Terms& terms, Layout& layout, bool daily)
        : terms_(terms), layout_(layout), daily_(daily) {}

    /// The term to stand for `result`, which is `function` of `operands`. A value that is only read
    /// `at_once`, as on day 0, has no jumps to look out for.
    Term rewrite(const std::string& function, std::span<const Term> operands, Term result,
                 bool at_once);
    /// In flows, the logarithm of zero is huge but finite, so that I * log(K / I) is 0 when I is.
    /// This ends that rule, and returns whether it was ever used.
    bool stop_bounding_logarithms();
    /// Makes a flow infinite again where no zero has cancelled such a logarithm.
    Term unbounded(Term flow);
    /// Completes the latches, once every expression has been read.
    void finish();

    /// Has the solver stop where `value` crosses zero, or a whole number. Returns what is held.
    Term latch(Latches::Kind kind, Term value);

    std::size_t guard_rows() const { return guard_rows_; }
    const Latches& latches() const { return latches_; }
    /// For each indicator, the term that reads its latch.
    const std::vector<Term>& latch_terms() const { return latch_terms_; }
    const std::vector<GuardArray>& guards() const { return guards_; }
    /// Conditions that hold, or fail, for no length of time, as t == 10.
    const std::vector<Term>& instants() const { return instants_; }

private:
    using Operands = std::span<const Term>;

    Term without_rounding(Term left, Term right, Term difference);
    Term power(Term base, Term exponent, bool is_root, Term result);

    // conditions.cpp
    Term compare(Term large, Term small, bool strict);
    Term latched(Term large, Term small, bool strict);
    std::optional<Term> guard_on_positive(Term value);
    Term guard(Term state, bool strict);
    Term equality(Operands operands, bool equal, Term result);
    Term logic(const std::string& function, Operands operands, Term result);
    Term choice(Operands operands, Term result);
    std::optional<Term> partial_truth(Term condition);
    void note_bounds(Operands operands, Term both);

    Term piecewise(const std::string& function, Operands operands, Term result);

    Terms& terms_;
    Layout& layout_;
    bool daily_;
    bool bounds_logarithms_ = true;
    std::set<Term> bounded_; ///< The logarithms.
    Latches latches_;
    std::vector<Term> latch_terms_;
    std::vector<GuardArray> guards_;
    std::map<Term, std::size_t> guard_of_; ///< By the term of its states.
    std::size_t guard_rows_ = 0;
    std::set<Term> angles_;
    std::vector<Term> instants_;
    /// For a condition, the pairs (large, small) for which it implies large >= small.
    std::map<Term, std::set<std::pair<Term, Term>>> bounds_;
    /// For a chain of subtractions, the value that it starts from.
    std::map<Term, Term> minuends_;
};

} // namespace cordon::compartments
