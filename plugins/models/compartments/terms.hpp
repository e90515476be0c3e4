// The terms of a model's program, with a record of how each was made. The host's program only
// computes them; the record answers questions such as "does this flow read that compartment?".
#pragma once

#include "models/compartments/banks.hpp"
#include "models/compartments/dimensions.hpp"

#include <cordon/sdk/program.hpp>

#include <array>
#include <cstdint>
#include <map>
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
    bool reads_solved = false; ///< The solved bank itself, and not only through memory.
    /// It varies smoothly with the time, or with a state, so it keeps no value for any time.
    bool moves_with_time = false;
    bool moves_with_state = false;
    bool is_queue = false; ///< It is the input that holds the places in a queue; see allotment.hpp.
    bool truth = false;    ///< It is a condition: 1 if that holds, and 0 if not.
    bool partial = false;  ///< It is a condition that may hold in part; see guards.hpp.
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
        pick,  ///< One label of an array.
        total, ///< A sum along dimensions.
        mix,   ///< A matrix times an array.
        place, ///< Its first operand, with the others at some labels.
        other
    };

    struct Node {
        Kind kind = Kind::constant;
        Traits traits{};
        Bank bank = time_bank; ///< Of an input, as is `row`.
        std::size_t row = 0;
        Axes along = 0; ///< The dimensions along which it picks, adds, mixes or places.
        /// The label of a pick, the number of a matrix or a symbol, or the cells of a place.
        std::vector<std::size_t> indices{};
        /// For an input, the terms from which the model computes it.
        std::vector<Term> operands{};

        bool is_input(Bank of) const { return kind == Kind::input && bank == of; }
        /// An operand, or 0 if there are fewer.
        Term operator[](std::size_t index) const {
            return index < operands.size() ? operands[index] : 0;
        }
    };

    Terms(const Program& program, const Dimensions& dimensions);

    Term constant(double value) const { return program_.constant(value); }
    Term constant(std::span<const double> values, Axes shape) const {
        return program_.constant(values, shape);
    }
    /// The time, or an array of parameters, states or controls.
    Term input(Bank bank, std::size_t row, Axes shape);
    /// An array that the model itself writes, from the values of `sources`.
    Term input(Bank bank, std::size_t row, Axes shape, Traits traits,
               std::vector<Term> sources = {});
    /// A stand-in. Its node has `index` as its first.
    Term symbol(std::size_t index, Axes shape);
    /// `operation` is one of '+', '-', '*' and '/'.
    Term combine(Term left, char operation, Term right);
    /// The scope's own `rewrite` sees each result once it is recorded.
    Term parse(const std::string& text, const std::string& path, Scope scope);
    /// An expression of terms, which `text` calls a, b and c.
    Term formula(const char* text, Term a, Term b = 0, Term c = 0);
    Term pick(Term term, const Slice& slice);
    /// Where `term` lacks a dimension, it counts once for each label.
    Term total(Term term, Axes along);
    /// `entries` is only read the first time that `matrix` is used.
    Term mix(std::size_t matrix, std::size_t dimension, std::span<const MatrixEntry> entries,
             Term term);
    /// `base`, with `parts` at those cells of `along`.
    Term place(Term base, Axes along, std::vector<std::size_t> cells, std::span<const Term> parts);
    /// Repeats `term` along the dimensions that it lacks, so that a routine writes all of `shape`.
    Term spread(Term term, Axes shape);
    /// For a term of which more is known than its operands show. Returns it.
    Term describe(Term term, Traits traits);

    const Node& operator[](Term term) const;
    Axes shape(Term term) const { return program_.shape(term); }
    std::size_t cells(Term term) const { return dimensions_.cells(shape(term)); }
    /// The array from which `term` was picked, with the labels; or else `term` itself, with none.
    std::pair<Term, Slice> origin(Term term) const;
    /// Whether it is an array of states, or a part of one.
    bool is_state(Term term) const { return (*this)[origin(term).first].is_input(state_bank); }
    bool is_condition(Term term) const;
    /// `root` and every term that it is made from, each once.
    std::vector<Term> parts(Term root) const;
    /// `sources` and every term that is made from one of them.
    std::unordered_set<Term> readers(std::span<const Term> sources) const;

private:
    void record(const std::string& function, std::span<const Term> operands, Term result);
    Traits traits_of(const std::string& function, std::span<const Term> operands) const;
    Term add(Term term, Node node);
    Term pick(Term term, std::size_t dimension, std::size_t label);

    const Program& program_;
    const Dimensions& dimensions_;
    Term zero_;
    Term one_;
    std::unordered_map<Term, Node> nodes_; ///< A number that was written out has none.
    std::vector<Term> order_;              ///< Each term comes after its operands.
    std::map<std::pair<std::size_t, Axes>, Term> symbols_;
    std::size_t symbol_rows_ = 0;
    std::map<std::size_t, int> matrices_; ///< Their numbers in the program.
};

} // namespace cordon::compartments
