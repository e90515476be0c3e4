#include "expression/graph.hpp"

#include "core/limits.hpp"
#include "expression/functions.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace cordon {

Term Graph::constant(double value) {
    return intern({Operation::constant, {}, std::bit_cast<std::uint64_t>(value)});
}

Term Graph::input(std::size_t bank, std::size_t row, Axes shape) {
    if (row + extents_.cells(shape) > INT32_MAX) {
        throw std::logic_error("a program reads a row beyond any bank");
    }
    return intern(
        {Operation::input, {static_cast<Term>(bank), static_cast<Term>(row), 0}, 0, shape});
}

Term Graph::apply(Operation operation, Term a, Term b, Term c) {
    const int count = operand_count(operation);
    const auto x = constant_value(a);
    const auto y = count > 1 ? constant_value(b) : 0.0;
    const auto z = count > 2 ? constant_value(c) : 0.0;
    if (x && y && z) {
        return constant(fold(operation, *x, *y, *z));
    }
    Vertex vertex{operation, {a, b, c}};
    for_operands(vertex, [&](Term operand) { vertex.shape |= shape(operand); });
    if (const auto simpler = simplify(operation, a, b, c)) {
        return spread(*simpler, vertex.shape);
    }
    for (int index = 0; vertex.shape != 0 && index < count; ++index) {
        vertex.operands[index] = conformed(vertex.operands[index], vertex.shape);
    }
    return intern(vertex);
}

std::optional<Term> Graph::simplify(Operation operation, Term a, Term b, Term c) {
    using enum Operation;
    if (operand_count(operation) < 2) {
        return std::nullopt;
    }
    const auto x = constant_value(a);
    const auto y = constant_value(b);
    const bool additive = operation == add || operation == subtract;
    const bool scaling = operation == multiply || operation == divide || operation == power;
    if ((additive && y == 0) || (scaling && y == 1)) {
        return a;
    }
    if ((operation == add && x == 0) || (operation == multiply && x == 1)) {
        return b;
    }
    // Up to this power, products are within 1e-15 of the true value.
    constexpr double highest_product = 8;
    if (operation == power && y && *y != 0 && std::abs(*y) <= highest_product &&
        *y == std::floor(*y)) {
        if (*y < 0) {
            return apply(divide, this->constant(1), apply(power, a, this->constant(-*y)));
        }
        const Term root = apply(power, a, this->constant(std::floor(*y / 2)));
        const Term square = apply(multiply, root, root);
        return std::fmod(*y, 2) == 0 ? square : apply(multiply, square, a);
    }
    if (operation == select && x) {
        return std::abs(*x) > 0 ? b : c;
    }
    return std::nullopt;
}

std::optional<double> Graph::constant_value(Term term) const {
    const Vertex& vertex = (*this)[term];
    if (vertex.operation != Operation::constant) {
        return std::nullopt;
    }
    return std::bit_cast<double>(vertex.bits);
}

std::vector<std::size_t> Graph::uses(std::span<const Term> roots) const {
    std::vector<std::size_t> counts(size());
    for (const Term root : roots) {
        ++counts[static_cast<std::size_t>(root)];
    }
    for (std::size_t term = size(); term-- > 0;) {
        if (counts[term] > 0) {
            for_operands(vertices_[term],
                         [&](Term operand) { ++counts[static_cast<std::size_t>(operand)]; });
        }
    }
    return counts;
}

bool Graph::reads(std::span<const Term> roots, std::size_t bank, std::size_t first_row,
                  std::size_t end_row) const {
    return std::ranges::any_of(rows_read(roots, bank),
                               [&](std::size_t row) { return row >= first_row && row < end_row; });
}

std::vector<std::size_t> Graph::rows_read(std::span<const Term> roots, std::size_t bank) const {
    const std::vector<std::size_t> counts = uses(roots);
    std::vector<std::size_t> rows;
    for (std::size_t term = 0; term < size(); ++term) {
        const Vertex& vertex = vertices_[term];
        if (counts[term] > 0 && vertex.operation == Operation::input &&
            static_cast<std::size_t>(vertex.operands[0]) == bank) {
            const std::size_t count = extents_.cells(vertex.shape);
            for (std::size_t cell = 0; cell < count; ++cell) {
                rows.push_back(static_cast<std::size_t>(vertex.operands[1]) + cell);
            }
        }
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
}

Term Graph::intern(const Vertex& vertex) {
    extents_.cells(vertex.shape); // Refuses an array that is too large.
    const auto [entry, added] = terms_.try_emplace(vertex, static_cast<Term>(size()));
    if (added) {
        if (size() == most_terms_) {
            terms_.erase(entry);
            throw over_limit(limits::terms, {}, "the expressions together are",
                             "Use fewer groups, or write the model as a plugin.");
        }
        vertices_.push_back(vertex);
    }
    return entry->second;
}

} // namespace cordon
