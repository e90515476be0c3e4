#include "expression/extents.hpp"

#include "core/limits.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace cordon {

Axes Extents::add(std::size_t label_count) {
    if (label_count == 0 || label_counts_.size() == CORDON_MAX_PROGRAM_DIMENSIONS) {
        throw std::logic_error("a program has a dimension with no labels, or too many dimensions");
    }
    // Rows are numbered in 32 bits, however high the limit is set.
    most_cells_ = std::min<std::size_t>(limits::cells.value(), INT32_MAX);
    label_counts_.push_back(label_count);
    const Axes shape = Axes{1} << (label_counts_.size() - 1);
    cells(shape);
    return shape;
}

std::size_t Extents::cells(Axes shape) const {
    if (shape >> label_counts_.size() != 0) {
        throw std::logic_error("a program uses a dimension that it does not have");
    }
    std::size_t count = 1;
    for (; shape != 0; shape &= shape - 1) {
        const std::size_t labels = label_counts_[static_cast<std::size_t>(std::countr_zero(shape))];
        if (labels > most_cells_ / count) {
            throw over_limit(limits::cells, {}, "an array in the expressions is",
                             "Use fewer labels, or add up along a dimension sooner.");
        }
        count *= labels;
    }
    return count;
}

std::size_t Extents::locate(Axes part, std::size_t cell, Axes shape) const {
    if (cell >= cells(part)) {
        throw std::logic_error("a program uses a label that its dimension does not have");
    }
    std::size_t found = 0;
    for (Axes rest = part & shape; rest != 0; rest &= rest - 1) {
        const Axes along = first_of(rest);
        found += cell / stride(along, part) % cells(along) * stride(along, shape);
    }
    return found;
}

std::vector<std::uint32_t> Extents::locate_all(Axes part, Axes shape) const {
    std::vector<std::uint32_t> found{0};
    for (Axes rest = part; rest != 0; rest &= rest - 1) {
        const Axes along = first_of(rest);
        const std::size_t labels = cells(along);
        const std::size_t step = (shape & along) != 0 ? stride(along, shape) : 0;
        std::vector<std::uint32_t> finer;
        finer.reserve(found.size() * labels);
        for (const std::uint32_t start : found) {
            for (std::size_t label = 0; label < labels; ++label) {
                finer.push_back(static_cast<std::uint32_t>(start + label * step));
            }
        }
        found = std::move(finer);
    }
    return found;
}

} // namespace cordon
