#include "expression/matrix.hpp"

#include "expression/vectors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace cordon {
namespace {

constexpr std::size_t vector_width = CORDON_LANE_MULTIPLE;
constexpr std::size_t rows_at_once = LabelMatrix::rows_at_once;

/// The running totals of `Rows` rows by `Count` vectors, which the compiler keeps in registers.
template <class Vectors, std::size_t Rows, std::size_t Count>
class Totals {
public:
    CORDON_INLINE Totals() {
        unrolled<Rows * Count>([&](std::size_t i) { Vectors::clear(sums_[i / Count][i % Count]); });
    }
    CORDON_INLINE void add(std::size_t row, double weight, const double* values) {
        unrolled<Count>([&](std::size_t i) {
            Vectors::add_product(sums_[row][i], weight, values + i * Vectors::width);
        });
    }
    CORDON_INLINE void store(std::size_t row, double* out) const {
        unrolled<Count>(
            [&](std::size_t i) { Vectors::store(out + i * Vectors::width, sums_[row][i]); });
    }

private:
    std::array<std::array<typename Vectors::Vector, Count>, Rows> sums_;
};

template <class Vectors, std::size_t Count, class Work>
CORDON_INLINE void whole_tiles(std::size_t first, std::size_t width, Work& work) {
    constexpr std::size_t size = Count * Vectors::width;
    for (; first + size <= width; first += size) {
        work.template operator()<Vectors, Count>(first);
    }
    if constexpr (Count > 1) {
        whole_tiles<Vectors, Count == 8 ? 4 : Count - 1>(first, width, work);
    } else if (first < width) {
        work.template operator()<Vectors, 1>(width - size);
    }
}

/// Calls `work<Vectors, Count>(first)` for tiles of up to `Most` vectors that cover `width`. The
/// last may overlap the one before it.
template <class Vectors, std::size_t Most, class Work>
CORDON_INLINE void for_tiles(std::size_t width, Work work) {
    if (width < Vectors::width) {
        whole_tiles<Scalars<Vectors::fused>, 1>(0, width, work);
    } else {
        whole_tiles<Vectors, Most>(0, width, work);
    }
}

/// A factor of a dense product.
struct DenseView {
    const double* first;
    std::size_t row_stride;
    std::size_t column_stride = 1;
};

template <class Vectors>
struct Multiplier {
    /// The totals take half of the registers.
    static constexpr std::size_t tile = Vectors::registers / 2 / rows_at_once;

    const LabelMatrix& matrix;

    CORDON_INLINE void operator()(const Fibres& fibres, const double* in, double* out,
                                  LaneArray& workspace) const {
        const std::size_t size = matrix.size;
        if (fibres.width == 1 && !matrix.dense.empty() && size >= vector_width &&
            may_multiply_by_zero(in, fibres.outer * size)) {
            // The fibres, as rows, times the transposed matrix.
            const DenseView rows{in, size};
            const DenseView columns{matrix.dense.data(), lanes_for(size)};
            return fibres.outer < rows_at_once
                       ? dense<1, 8>(fibres.outer, rows, columns, size, out)
                       : dense<rows_at_once, tile>(fibres.outer, rows, columns, size, out);
        }
        if (fibres.width < vector_width && fibres.outer * fibres.width >= vector_width / 2) {
            return transposed(fibres, in, out, workspace);
        }
        const std::size_t slab = size * fibres.width;
        for (std::size_t start = 0; start < fibres.outer * slab; start += slab) {
            by_rows(fibres.width, in + start, out + start);
        }
    }

    /// The dense form also multiplies by the zeros, which would pass on an infinity or a NaN.
    CORDON_INLINE bool may_multiply_by_zero(const double* in, std::size_t count) const {
        if (matrix.entry_count == matrix.size * matrix.size) {
            return true;
        }
        std::size_t finite = 0;
        for (std::size_t cell = 0; cell < count; ++cell) {
            finite += std::abs(in[cell]) < infinity ? 1 : 0;
        }
        return finite == count;
    }

    /// Vectorised across the width.
    CORDON_INLINE void by_rows(std::size_t width, const double* in, double* out) const {
        const std::size_t size = matrix.size;
        // An entry of the dense form costs two thirds of one of the sparse form.
        if (!matrix.dense.empty() && 2 * size * size <= 3 * matrix.weights.size() &&
            may_multiply_by_zero(in, size * width)) {
            const DenseView left{matrix.dense.data(), 1, lanes_for(size)};
            // Eight totals at least keep both of a processor's multipliers busy.
            if (width == Vectors::width && size >= 2 * rows_at_once) {
                dense<2 * rows_at_once, 1>(size, left, {in, width}, width, out);
            } else {
                dense<rows_at_once, tile>(size, left, {in, width}, width, out);
            }
        } else {
            sparse(width, in, out);
        }
    }

    /// `left`, which has `rows` rows and a column for each label, times `right`, which has `width`
    /// columns side by side. The last block of rows may overlap the one before it.
    template <std::size_t Rows, std::size_t Most>
    CORDON_INLINE void dense(std::size_t rows, DenseView left, DenseView right, std::size_t width,
                             double* out) const {
        const std::size_t size = matrix.size;
        for_tiles<Vectors, Most>(width, [&]<class Tile, std::size_t Count>(std::size_t first) {
            for (std::size_t next = 0; next < rows; next += Rows) {
                const std::size_t top = std::min(next, rows - Rows);
                Totals<Tile, Rows, Count> totals;
                for (std::size_t label = 0; label < size; ++label) {
                    const double* const values = right.first + label * right.row_stride + first;
                    const double* const weights = left.first + label * left.column_stride;
                    unrolled<Rows>([&](std::size_t i) {
                        totals.add(i, weights[(top + i) * left.row_stride], values);
                    });
                }
                unrolled<Rows>(
                    [&](std::size_t i) { totals.store(i, out + (top + i) * width + first); });
            }
        });
    }

    CORDON_INLINE void sparse(std::size_t width, const double* in, double* out) const {
        for_tiles<Vectors, tile>(width, [&]<class Tile, std::size_t Count>(std::size_t first) {
            const std::uint32_t* columns = matrix.columns.data();
            const double* weights = matrix.weights.data();
            const double* const values = in + first;
            for (const LabelMatrix::Block& block : matrix.blocks) {
                Totals<Tile, rows_at_once, Count> totals;
                for (std::size_t left = block.length; left > 0; --left) {
                    unrolled<rows_at_once>([&](std::size_t i) {
                        totals.add(i, weights[i], values + columns[i] * width);
                    });
                    columns += rows_at_once;
                    weights += rows_at_once;
                }
                unrolled<rows_at_once>(
                    [&](std::size_t i) { totals.store(i, out + block.rows[i] * width + first); });
            }
        });
    }

    /// For many narrow fibres: sets some side by side, so that they fill vectors.
    CORDON_INLINE void transposed(const Fibres& fibres, const double* in, double* out,
                                  LaneArray& workspace) const {
        constexpr std::size_t most = 2 * vector_width;
        const std::size_t total = fibres.outer * fibres.width;
        double* const before = workspace.data();
        double* const after = before + most * matrix.size;
        for (std::size_t first = 0; first < total; first += most) {
            const std::size_t count = std::min(most, total - first);
            const std::size_t width = lanes_for(count);
            std::array<std::size_t, most> starts{};
            for (std::size_t i = 0; i < count; ++i) {
                const std::size_t fibre = first + i;
                starts[i] =
                    fibre / fibres.width * fibres.width * matrix.size + fibre % fibres.width;
            }
            for (std::size_t label = 0; label < matrix.size; ++label) {
                for_lanes(width, [&](std::size_t i) {
                    before[label * width + i] = in[starts[i] + label * fibres.width];
                });
            }
            by_rows(width, before, after);
            for (std::size_t label = 0; label < matrix.size; ++label) {
                for (std::size_t i = 0; i < count; ++i) {
                    out[starts[i] + label * fibres.width] = after[label * width + i];
                }
            }
        }
    }
};

/// In the order of the rows and then of the columns, each place once, and without zeros.
std::vector<MatrixEntry> tidied(std::span<const MatrixEntry> entries, std::size_t size) {
    std::vector<MatrixEntry> sorted(entries.begin(), entries.end());
    const auto position = [](const MatrixEntry& entry) {
        return std::pair(entry.row, entry.column);
    };
    if (!std::ranges::is_sorted(sorted, {}, position)) {
        std::ranges::stable_sort(sorted, {}, position);
    }
    std::size_t kept = 0;
    for (std::size_t next = 0; next < sorted.size();) {
        MatrixEntry entry = sorted[next++];
        if (entry.row >= size || entry.column >= size) {
            throw std::logic_error("a program's matrix has an entry beyond its dimension");
        }
        while (next < sorted.size() && position(sorted[next]) == position(entry)) {
            entry.value += sorted[next++].value;
        }
        if (entry.value != 0) {
            sorted[kept++] = entry;
        }
    }
    sorted.resize(kept);
    return sorted;
}

} // namespace

LabelMatrix::LabelMatrix(std::size_t label_count, std::span<const MatrixEntry> entries)
    : size(label_count) {
    const std::vector<MatrixEntry> sorted = tidied(entries, size);
    entry_count = sorted.size();
    std::vector<std::uint32_t> starts(size + 1);
    for (const MatrixEntry& entry : sorted) {
        ++starts[entry.row + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const auto length_of = [&](std::uint32_t row) { return starts[row + 1] - starts[row]; };
    std::vector<std::uint32_t> order(size);
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, {}, length_of);
    for (std::size_t next = 0; next < size;) {
        Block& block = blocks.emplace_back(Block{{}, length_of(order[next])});
        for (std::uint32_t& row : block.rows) {
            next += next < size && length_of(order[next]) == block.length ? 1 : 0;
            row = order[next - 1];
        }
        for (std::size_t step = 0; step < block.length; ++step) {
            for (const std::uint32_t row : block.rows) {
                columns.push_back(sorted[starts[row] + step].column);
                weights.push_back(sorted[starts[row] + step].value);
            }
        }
    }

    // Down a column, a vector of the dense form costs about as much as one entry of the sparse
    // form.
    const std::size_t height = lanes_for(size);
    if (size >= rows_at_once && size * height <= entry_count * vector_width) {
        dense.resize(size * height);
        for (const MatrixEntry& entry : sorted) {
            dense[entry.column * height + entry.row] = entry.value;
        }
    }
}

void multiply_along(const LabelMatrix& matrix, const Fibres& fibres, const double* in, double* out,
                    LaneArray& workspace, std::uint32_t instruction_set) {
    if (fibres.width < vector_width) {
        workspace.resize(std::max(workspace.size(), 4 * vector_width * matrix.size));
    }
    with_vectors(instruction_set, [&]<class Vectors>(Vectors) {
        Multiplier<Vectors>{matrix}(fibres, in, out, workspace);
    });
}

void sum_along(const Fibres& fibres, const double* in, double* out, std::uint32_t instruction_set) {
    const std::size_t labels = fibres.labels;
    const std::size_t width = fibres.width;
    const auto add_tile = [&]<class Tile, std::size_t Count>(std::size_t first) {
        for (std::size_t slab = 0; slab < fibres.outer; ++slab) {
            Totals<Tile, 1, Count> totals;
            for (std::size_t label = 0; label < labels; ++label) {
                totals.add(0, 1, in + (slab * labels + label) * width + first);
            }
            totals.store(0, out + slab * width + first);
        }
    };
    with_vectors(instruction_set,
                 [&]<class Vectors>(Vectors) { for_tiles<Vectors, 4>(width, add_tile); });
}

} // namespace cordon
