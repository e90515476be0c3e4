// Expressions as one graph, in which equal parts are shared and constants are folded.
#pragma once

#include "expression/operation.hpp"

#include <cordon/sdk/program.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

namespace cordon {

class Graph {
public:
    struct Vertex {
        Operation operation;
        /// Earlier terms; for an input, its bank and row.
        std::array<Term, 3> operands{};
        std::uint64_t bits = 0; ///< Of a constant.

        auto operator<=>(const Vertex&) const = default;
    };

    Term constant(double value);
    /// A row of one of the arrays that a Routine is given.
    Term input(std::size_t bank, std::size_t row);
    Term apply(Operation operation, Term a, Term b = 0, Term c = 0);

    const Vertex& operator[](Term term) const { return vertices_[static_cast<std::size_t>(term)]; }
    std::size_t size() const { return vertices_.size(); }
    std::optional<double> constant_value(Term term) const;

    /// For each term, how often `roots` and the terms that they need use it.
    std::vector<std::size_t> uses(std::span<const Term> roots) const;
    /// Whether `roots` need any row of `bank` from `first_row` up to `end_row`.
    bool reads(std::span<const Term> roots, std::size_t bank, std::size_t first_row = 0,
               std::size_t end_row = SIZE_MAX) const;
    /// The rows of `bank` that `roots` need, in order.
    std::vector<std::size_t> rows_read(std::span<const Term> roots, std::size_t bank) const;

private:
    Term intern(const Vertex& vertex);
    std::optional<Term> simplify(Operation operation, Term a, Term b, Term c);

    std::vector<Vertex> vertices_;
    std::map<Vertex, Term> terms_;
    std::size_t most_terms_ = limits::terms.value();
};

} // namespace cordon
