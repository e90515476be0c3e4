#include "expression/matrix.hpp"

#include "expression/vectors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace cordon {
namespace {

constexpr std::size_t vector_width = CORDON_LANE_MULTIPLE;
/// The rows that a product works on at once. With two vectors each, their totals hide the latency
/// of the additions, and the rows of a full matrix share each load.
constexpr std::size_t rows_at_once = 4;

/// The running totals of `Rows` rows by `Count` vectors, which the compiler keeps in registers.
template <class Vectors, std::size_t Rows, std::size_t Count>
class Totals {
public:
    CORDON_INLINE void add(std::size_t row, double weight, const double* values) {
        unrolled<Count>([&](std::size_t i) {
            Vectors::add_product(sums_[row][i], weight, values + i * Vectors::width);
        });
    }
    CORDON_INLINE void store(std::size_t row, double* out) const {
        unrolled<Count>([&](std::size_t i) {
            std::memcpy(out + i * Vectors::width, &sums_[row][i], sizeof(sums_[row][i]));
        });
    }

private:
    std::array<std::array<typename Vectors::Vector, Count>, Rows> sums_{};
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

/// Values whose rows are `stride` apart.
template <class Number>
struct Strided {
    Number* first;
    std::size_t stride;

    Number* operator[](std::size_t row) const { return first + row * stride; }
};

template <class Vectors>
struct Multiplier {
    /// The totals take half of the registers.
    static constexpr std::size_t tile = Vectors::registers / 2 / rows_at_once;

    const LabelMatrix& matrix;

    CORDON_INLINE void operator()(const Fibres& fibres, const double* in, double* out,
                                  LaneArray& workspace) const {
        const std::size_t size = matrix.size;
        if (fibres.width == 1 && !matrix.dense.empty() &&
            may_multiply_by_zero(in, fibres.outer * size)) {
            // The fibres, as rows, times the transposed matrix.
            const Strided<const double> columns{matrix.dense.data(), lanes_for(size)};
            return fibres.outer < rows_at_once
                       ? full<1, 8>(fibres.outer, in, columns, size, out)
                       : full<rows_at_once, tile>(fibres.outer, in, columns, size, out);
        }
        if (fibres.width < vector_width && fibres.outer * fibres.width >= vector_width / 2) {
            return transposed(fibres, in, out, workspace);
        }
        const std::size_t slab = size * fibres.width;
        for (std::size_t start = 0; start < fibres.outer * slab; start += slab) {
            by_rows(fibres.width, in + start, out + start);
        }
    }

    CORDON_INLINE bool is_full() const {
        return matrix.weights.size() == matrix.size * matrix.size;
    }

    /// The dense form also multiplies by the zeros, which would pass on an infinity or a NaN.
    CORDON_INLINE bool may_multiply_by_zero(const double* in, std::size_t count) const {
        if (is_full()) {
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
        if (is_full() && matrix.size >= rows_at_once) {
            full<rows_at_once, tile>(matrix.size, matrix.weights.data(), {in, width}, width, out);
        } else {
            sparse(width, in, out);
        }
    }

    /// `left`, which has `rows` rows and a column for each label, times `right`, which has `width`
    /// columns. The last block of rows may overlap the one before it.
    template <std::size_t Rows, std::size_t Most>
    CORDON_INLINE void full(std::size_t rows, const double* left, Strided<const double> right,
                            std::size_t width, double* out) const {
        const std::size_t size = matrix.size;
        for_tiles<Vectors, Most>(width, [&]<class Tile, std::size_t Count>(std::size_t first) {
            for (std::size_t next = 0; next < rows; next += Rows) {
                const std::size_t top = std::min(next, rows - Rows);
                Totals<Tile, Rows, Count> totals;
                for (std::size_t label = 0; label < size; ++label) {
                    unrolled<Rows>([&](std::size_t i) {
                        totals.add(i, left[(top + i) * size + label], right[label] + first);
                    });
                }
                unrolled<Rows>(
                    [&](std::size_t i) { totals.store(i, out + (top + i) * width + first); });
            }
        });
    }

    /// Rows of like length go side by side as far as the shortest, and then each ends alone.
    CORDON_INLINE void sparse(std::size_t width, const double* in, double* out) const {
        const std::uint32_t* const starts = matrix.starts.data();
        const std::uint32_t* const columns = matrix.columns.data();
        const double* const weights = matrix.weights.data();
        for_tiles<Vectors, tile>(width, [&]<class Tile, std::size_t Count>(std::size_t first) {
            const Strided<const double> values{in + first, width};
            for (std::size_t next = 0; next < matrix.by_length.size(); next += rows_at_once) {
                const std::uint32_t* const rows = &matrix.by_length[next];
                const std::size_t shortest = starts[rows[0] + 1] - starts[rows[0]];
                Totals<Tile, rows_at_once, Count> totals;
                const auto add = [&](std::size_t i, std::size_t entry) {
                    totals.add(i, weights[entry], values[columns[entry]]);
                };
                for (std::size_t step = 0; step < shortest; ++step) {
                    unrolled<rows_at_once>([&](std::size_t i) { add(i, starts[rows[i]] + step); });
                }
                unrolled<rows_at_once>([&](std::size_t i) {
                    const std::size_t row = rows[i];
                    for (std::size_t entry = starts[row] + shortest; entry < starts[row + 1];
                         ++entry) {
                        add(i, entry);
                    }
                    totals.store(i, out + row * width + first);
                });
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

} // namespace

LabelMatrix::LabelMatrix(std::size_t label_count, std::span<const MatrixEntry> entries)
    : size(label_count), starts(label_count + 1) {
    std::vector<MatrixEntry> sorted(entries.begin(), entries.end());
    const auto position = [](const MatrixEntry& entry) {
        return std::pair(entry.row, entry.column);
    };
    if (!std::ranges::is_sorted(sorted, {}, position)) {
        std::ranges::stable_sort(sorted, {}, position);
    }
    for (std::size_t next = 0; next < sorted.size();) {
        MatrixEntry entry = sorted[next++];
        if (entry.row >= size || entry.column >= size) {
            throw std::logic_error("a program's matrix has an entry beyond its dimension");
        }
        while (next < sorted.size() && position(sorted[next]) == position(entry)) {
            entry.value += sorted[next++].value;
        }
        if (entry.value != 0) {
            ++starts[entry.row + 1];
            columns.push_back(entry.column);
            weights.push_back(entry.value);
        }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    by_length.resize(size);
    std::iota(by_length.begin(), by_length.end(), 0U);
    std::ranges::stable_sort(by_length, {},
                             [&](std::uint32_t row) { return starts[row + 1] - starts[row]; });
    // Copies of the shortest row fill up the first block.
    const std::size_t spare = (rows_at_once - size % rows_at_once) % rows_at_once;
    by_length.insert(by_length.begin(), spare, size > 0 ? std::uint32_t{by_length.front()} : 0);

    // A vector of the dense form costs about as much as one entry of the sparse form.
    const std::size_t height = lanes_for(size);
    if (size >= vector_width && size * height <= weights.size() * vector_width) {
        dense.resize(size * height);
        for (std::size_t row = 0; row < size; ++row) {
            for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry) {
                dense[columns[entry] * height + row] = weights[entry];
            }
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
