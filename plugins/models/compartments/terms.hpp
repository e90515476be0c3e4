// The terms of a model's program, with a record of how each was made. The host's program only
// computes them; the record answers questions such as "does this flow read that compartment?".
#pragma once

#include "models/compartments/banks.hpp"

#include <cordon/sdk/program.hpp>

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace cordon::compartments {

/// What is known of a term before any run.
struct Traits {
    bool changes = false; ///< During a run.
    bool reads_state = false;
    bool reads_time = false; ///< Itself, and not only through a latch.
    bool symbolic = false;   ///< It reads the symbol bank.
    bool reads_guard = false;
    bool reads_radius = false; ///< A spectral radius that changes.
    /// It varies smoothly with the time, or with a state, so it keeps no value for any time.
    bool moves_with_time = false;
    bool moves_with_state = false;
    bool truth = false;   ///< It is a condition: 1 if that holds, and 0 if not.
    bool partial = false; ///< It is a condition that may hold in part; see guards.hpp.
};

class Terms {
public:
    enum class Kind : std::uint8_t {
        constant,
        input,
        sum,
        difference,
        product,
        quotient,
        minimum,
        maximum,
        negation,
        choice,
        other
    };

    struct Node {
        Kind kind = Kind::constant;
        Traits traits{};
        Bank bank = time_bank; ///< Of an input, as is `row`.
        std::uint32_t row = 0;
        std::uint8_t operand_count = 0;
        /// For an input, the term whose value it follows, if there is one.
        std::array<Term, 3> operand_list{};

        std::span<const Term> operands() const { return {operand_list.data(), operand_count}; }
        bool is_input(Bank of) const { return kind == Kind::input && bank == of; }
    };

    explicit Terms(const Program& program)
        : program_(program), zero_(constant(0)), one_(constant(1)) {}

    Term constant(double value) const { return program_.constant(value); }
    /// The time, a parameter, a state or a control.
    Term input(Bank bank, std::size_t row);
    /// A row that the model itself writes, from the value of `source` if that is given.
    Term input(Bank bank, std::size_t row, Traits traits, std::optional<Term> source = {});
    /// `operation` is one of '+', '-', '*' and '/'.
    Term combine(Term left, char operation, Term right);
    /// The scope's own `rewrite` sees each result once it is recorded.
    Term parse(const std::string& text, const std::string& path, Scope scope);
    /// An expression of terms, which `text` calls a, b and c.
    Term formula(const char* text, Term a, Term b = 0, Term c = 0);
    /// For a term of which more is known than its operands show. Returns it.
    Term describe(Term term, Traits traits);

    const Node& operator[](Term term) const;
    bool is_condition(Term term) const;
    /// `root` and every term that it is made from, each once.
    std::vector<Term> parts(Term root) const;
    /// `sources` and every term that is made from one of them.
    std::unordered_set<Term> readers(std::span<const Term> sources) const;

private:
    void record(const std::string& function, std::span<const Term> operands, Term result);
    Traits traits_of(const std::string& function, std::span<const Term> operands) const;
    void add(Term term, const Node& node);

    const Program& program_;
    Term zero_;
    Term one_;
    std::unordered_map<Term, Node> nodes_; ///< A number that was written out has none.
    std::vector<Term> order_;              ///< Each term comes after its operands.
};

} // namespace cordon::compartments
