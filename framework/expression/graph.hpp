// Expressions as one graph, in which equal parts are shared and constants are folded.
#pragma once

#include "expression/extents.hpp"
#include "expression/operation.hpp"
#include "expression/program_pool.hpp"

#include <cordon/sdk/program.hpp>
#include <cordon/sdk/size_limit.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace cordon {

/// A term is a single value, or an array over some of the graph's dimensions. An array is one
/// vertex, however many cells it has. abi/program.h says what each operation on arrays does.
class Graph {
public:
    struct Vertex {
        Operation operation;
        /// Earlier terms; for an input, its bank and first row.
        std::array<Term, 3> operands{};
        /// A constant's bits; the cell of its operand at which a pick starts; or the number of an
        /// array, a placement or a matrix.
        std::uint64_t bits = 0;
        Axes shape = 0;

        auto operator<=>(const Vertex&) const = default;
    };

    /// What a `place` puts over its operand: each part, and the cell of the result where it starts.
    struct Placement {
        Axes along = 0;
        std::vector<Term> parts;
        std::vector<std::size_t> starts;

        auto operator<=>(const Placement&) const = default;
    };

    Graph() = default;
    /// Arrays, matrices and compiled code are held once among the graphs with the same `pool`.
    explicit Graph(std::shared_ptr<ProgramPool> pool) : pool_(std::move(pool)) {}

    Term constant(double value);
    /// Rows of one of the arrays that a Routine is given.
    Term input(std::size_t bank, std::size_t row, Axes shape = 0);
    /// Works cell by cell, and spans the dimensions of all operands.
    Term apply(Operation operation, Term a, Term b = 0, Term c = 0);

    /// Returns the shape that spans the new dimension alone.
    Axes add_dimension(std::size_t label_count) { return extents_.add(label_count); }
    Term constant(std::span<const double> values, Axes shape);
    Term spread(Term term, Axes shape);
    Term sum(Term term, Axes along);
    Term pick(Term term, Axes along, std::size_t cell);
    Term place(Term base, Axes along, std::span<const std::size_t> cells,
               std::span<const Term> parts);
    /// Returns the number by which `product` knows it.
    std::size_t add_matrix(Axes along, std::span<const MatrixEntry> entries);
    Term product(std::size_t matrix, Term term);

    const Vertex& operator[](Term term) const { return vertices_[static_cast<std::size_t>(term)]; }
    std::size_t size() const { return vertices_.size(); }
    std::optional<double> constant_value(Term term) const;
    const Extents& extents() const { return extents_; }
    Axes shape(Term term) const { return (*this)[term].shape; }
    std::size_t cells(Term term) const { return extents_.cells(shape(term)); }

    const SharedValues& values(const Vertex& array) const { return arrays_[array.bits]; }
    const Placement& placement(const Vertex& place) const { return placements_[place.bits]; }
    const std::shared_ptr<const LabelMatrix>& matrix(const Vertex& product) const {
        return matrices_[product.bits].second;
    }
    /// The one dimension along which a sum or a product works.
    Axes along(const Vertex& vertex) const;
    ProgramPool& pool() const { return *pool_; }

    /// Calls `visit(Term)` for each operand, and for each part of a `place`.
    template <class Visit>
    void for_operands(const Vertex& vertex, Visit visit) const {
        for (int index = 0; index < operand_count(vertex.operation); ++index) {
            visit(vertex.operands[index]);
        }
        if (vertex.operation == Operation::place) {
            for (const Term part : placement(vertex).parts) {
                visit(part);
            }
        }
    }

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
    /// As an operand of a term of this shape. A single value stays as it is.
    Term conformed(Term term, Axes shape);

    std::vector<Vertex> vertices_;
    std::map<Vertex, Term> terms_;
    std::size_t most_terms_ = limits::terms.value();
    Extents extents_;
    std::vector<SharedValues> arrays_;
    std::map<SharedValues, std::size_t> array_numbers_;
    std::vector<Placement> placements_;
    std::map<Placement, std::size_t> placement_numbers_;
    std::vector<std::pair<Axes, std::shared_ptr<const LabelMatrix>>> matrices_;
    std::shared_ptr<ProgramPool> pool_ = std::make_shared<ProgramPool>();
};

} // namespace cordon
