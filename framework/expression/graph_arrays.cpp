// The terms of a Graph that move values between the cells of arrays.
#include "expression/graph.hpp"
#include "expression/matrix.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace cordon {

Term Graph::constant(std::span<const double> values, Axes shape) {
    if (values.size() != extents_.cells(shape)) {
        throw std::logic_error("a program's array does not have a value for each cell");
    }
    if (shape == 0) {
        return constant(values.front());
    }
    const auto [entry, added] = array_numbers_.try_emplace(
        pool_->share(LaneArray(values.begin(), values.end())), arrays_.size());
    if (added) {
        arrays_.push_back(entry->first);
    }
    return intern({Operation::array, {}, entry->second, shape});
}

Term Graph::spread(Term term, Axes shape) {
    const Vertex vertex = (*this)[term];
    if ((shape & ~vertex.shape) == 0) {
        return term;
    }
    const Term source = vertex.operation == Operation::spread ? vertex.operands[0] : term;
    return intern({Operation::spread, {source}, 0, shape | vertex.shape});
}

Term Graph::conformed(Term term, Axes shape) {
    const Vertex& vertex = (*this)[term];
    const Term source = vertex.operation == Operation::spread ? vertex.operands[0] : term;
    return this->shape(source) == 0 ? source : spread(source, shape);
}

Term Graph::sum(Term term, Axes along) {
    const auto repeats = static_cast<double>(extents_.cells(along & ~shape(term)));
    // The slowest dimension goes first, since its sum vectorises across the others.
    for (Axes rest = along & shape(term); rest != 0; rest &= rest - 1) {
        term = intern({Operation::sum, {term}, 0, shape(term) & ~Extents::first_of(rest)});
    }
    return repeats == 1 ? term : apply(Operation::multiply, constant(repeats), term);
}

Term Graph::pick(Term term, Axes along, std::size_t cell) {
    const Vertex whole = (*this)[term];
    const std::size_t start = extents_.locate(along, cell, whole.shape);
    const Axes rest = whole.shape & ~along;
    if (rest == whole.shape) {
        return term;
    }
    if (whole.operation == Operation::spread) {
        return spread(pick(whole.operands[0], along, cell), rest);
    }
    if (whole.operation == Operation::input && Extents::is_contiguous(rest, whole.shape)) {
        return input(static_cast<std::size_t>(whole.operands[0]),
                     static_cast<std::size_t>(whole.operands[1]) + start, rest);
    }
    if (whole.operation == Operation::array) {
        std::vector<double> part;
        for (const std::uint32_t offset : extents_.locate_all(rest, whole.shape)) {
            part.push_back((*values(whole))[start + offset]);
        }
        return constant(part, rest);
    }
    if (whole.operation == Operation::place && placement(whole).along == (along & whole.shape)) {
        const Placement& placed = placement(whole);
        const auto found = std::ranges::lower_bound(placed.starts, start);
        return spread(found != placed.starts.end() && *found == start
                          ? placed.parts[static_cast<std::size_t>(found - placed.starts.begin())]
                          : pick(whole.operands[0], along, cell),
                      rest);
    }
    return intern({Operation::pick, {term}, start, rest});
}

Term Graph::place(Term base, Axes along, std::span<const std::size_t> cells,
                  std::span<const Term> parts) {
    Axes rest = shape(base) & ~along;
    for (const Term part : parts) {
        rest |= shape(part) & ~along;
    }
    std::map<std::size_t, Term> by_start;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        by_start[extents_.locate(along, cells[index], along | rest)] =
            pick(parts[index], along, cells[index]);
    }
    if (by_start.size() != parts.size()) {
        throw std::logic_error("a program places two parts in one cell");
    }
    if (parts.empty() || along == 0) {
        return spread(parts.empty() ? base : parts.front(), along | rest);
    }
    Placement placed{along, {}, {}};
    for (const auto& [start, part] : by_start) {
        placed.starts.push_back(start);
        placed.parts.push_back(conformed(part, rest));
    }
    const auto [entry, added] = placement_numbers_.try_emplace(placed, placements_.size());
    if (added) {
        placements_.push_back(std::move(placed));
    }
    const bool covered = parts.size() == extents_.cells(along);
    const Term below = covered ? constant(0) : conformed(base, along | rest);
    return intern({Operation::place, {below}, entry->second, along | rest});
}

std::size_t Graph::add_matrix(Axes along, std::span<const MatrixEntry> entries) {
    if (!std::has_single_bit(along)) {
        throw std::logic_error("a program's matrix does not act along exactly one dimension");
    }
    const std::pair entry{along, pool_->share(LabelMatrix(extents_.cells(along), entries))};
    const auto found = std::ranges::find(matrices_, entry);
    const auto number = static_cast<std::size_t>(found - matrices_.begin());
    if (found == matrices_.end()) {
        matrices_.push_back(entry);
    }
    return number;
}

Term Graph::product(std::size_t matrix, Term term) {
    if (matrix >= matrices_.size()) {
        throw std::logic_error("a program uses a matrix that it does not have");
    }
    const Term operand = spread(term, matrices_[matrix].first);
    return intern({Operation::product, {operand}, matrix, shape(operand)});
}

Axes Graph::along(const Vertex& vertex) const {
    return vertex.operation == Operation::product ? matrices_[vertex.bits].first
                                                  : shape(vertex.operands[0]) & ~vertex.shape;
}

} // namespace cordon
