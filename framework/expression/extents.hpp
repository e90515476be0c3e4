// The dimensions of a graph, and where the cells of its arrays lie.
#pragma once

#include <cordon/sdk/program.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon {

/// The number of labels of each dimension. In an array, the last dimension varies fastest.
class Extents {
public:
    /// Returns the shape that spans the new dimension alone.
    Axes add(std::size_t label_count);

    /// Throws for a dimension that was not added, and for more cells than the limit.
    std::size_t cells(Axes shape) const;
    /// The distance between two labels of the one dimension `along`, in an array of `shape`.
    std::size_t stride(Axes along, Axes shape) const { return cells(shape & ~(2 * along - 1)); }
    /// The first cell of `shape` that agrees with this cell of `part` in the dimensions of both.
    std::size_t locate(Axes part, std::size_t cell, Axes shape) const;
    /// `locate` for every cell of `part`.
    std::vector<std::uint32_t> locate_all(Axes part, Axes shape) const;

    /// Whether the cells of `part` follow one another in an array of `shape`.
    static bool is_contiguous(Axes part, Axes shape) {
        return part == 0 || (shape & ~part) < first_of(part);
    }
    /// The slowest dimension of a shape.
    static Axes first_of(Axes shape) { return shape & (~shape + 1); }

private:
    std::vector<std::size_t> label_counts_;
    std::size_t most_cells_ = 0;
};

} // namespace cordon
