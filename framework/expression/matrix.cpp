#include "expression/matrix.hpp"

#include <cordon/sdk/lanes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace cordon {
namespace {

constexpr std::size_t vector_width = CORDON_LANE_MULTIPLE;

template <std::size_t Count>
using Fixed = std::integral_constant<std::size_t, Count>;

/// Calls `work(first, Fixed<N>())` for tiles that cover `width`, each of which fits in registers.
/// The last may overlap the one before it.
template <class Work>
CORDON_INLINE void for_tiles(std::size_t width, Work work) {
    if (width < vector_width) {
        for (std::size_t first = 0; first < width; ++first) {
            work(first, Fixed<1>());
        }
        return;
    }
    std::size_t first = 0;
    for (; first + 4 * vector_width <= width; first += 4 * vector_width) {
        work(first, Fixed<4 * vector_width>());
    }
    if (first + 2 * vector_width <= width) {
        work(first, Fixed<2 * vector_width>());
        first += 2 * vector_width;
    }
    for (; first < width; first += vector_width) {
        work(std::min(first, width - vector_width), Fixed<vector_width>());
    }
}

/// `Count` running totals, which the compiler keeps in vector registers. The multiplication is
/// fused by name, since a compiler left to itself fuses it in some loops and not in others.
template <std::size_t Count, bool Fused>
class Totals {
public:
    CORDON_INLINE void add(double weight, const double* values) {
#pragma GCC unroll 64
        for (std::size_t i = 0; i < Count; ++i) {
            sums_[i] =
                Fused ? std::fma(weight, values[i], sums_[i]) : weight * values[i] + sums_[i];
        }
    }
    CORDON_INLINE void store(double* out) const {
#pragma GCC unroll 64
        for (std::size_t i = 0; i < Count; ++i) {
            out[i] = sums_[i];
        }
    }

private:
    std::array<double, Count> sums_{};
};

template <bool Fused>
struct Multiplier {
    const LabelMatrix& matrix;

    CORDON_INLINE void operator()(const Fibres& fibres, const double* in, double* out,
                                  LaneArray& workspace) const {
        const bool many = fibres.outer * fibres.width >= vector_width / 2;
        const bool dense =
            fibres.width == 1 && !matrix.dense.empty() && (!many || matrix.size >= vector_width);
        if (!dense && many && fibres.width < vector_width) {
            return transposed(fibres, in, out, workspace);
        }
        const std::size_t slab = matrix.size * fibres.width;
        for (std::size_t start = 0; start < fibres.outer * slab; start += slab) {
            if (dense && may_multiply_by_zero(in + start)) {
                by_columns(in + start, out + start);
            } else {
                by_rows(fibres.width, in + start, out + start);
            }
        }
    }

    /// Vectorised across the width.
    CORDON_INLINE void by_rows(std::size_t width, const double* in, double* out) const {
        const std::uint32_t* const starts = matrix.starts.data();
        const std::uint32_t* const columns = matrix.columns.data();
        const double* const weights = matrix.weights.data();
        for_tiles(width, [&](std::size_t first, auto count) {
            for (std::size_t row = 0; row < matrix.size; ++row) {
                Totals<count, Fused> totals;
                for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry) {
                    totals.add(weights[entry], in + columns[entry] * width + first);
                }
                totals.store(out + row * width + first);
            }
        });
    }

    /// The dense form also multiplies by the zeros, which would pass on an infinity or a NaN.
    CORDON_INLINE bool may_multiply_by_zero(const double* in) const {
        if (matrix.weights.size() == matrix.size * matrix.size) {
            return true;
        }
        std::size_t finite = 0;
        for (std::size_t label = 0; label < matrix.size; ++label) {
            finite += std::abs(in[label]) < infinity ? 1 : 0;
        }
        return finite == matrix.size;
    }

    /// For a width of 1, vectorised down the columns. Eight vectors of totals hide the latency of
    /// the additions.
    CORDON_INLINE void by_columns(const double* in, double* out) const {
        const std::size_t height = lanes_for(matrix.size);
        for (std::size_t first = 0; first < height; first += 8 * vector_width) {
            column_tile<8 * vector_width>(first, height, in, out);
        }
    }

    template <std::size_t Count>
    CORDON_INLINE void column_tile(std::size_t first, std::size_t height, const double* in,
                                   double* out) const {
        if constexpr (Count > vector_width) {
            if (height - first < Count) {
                return column_tile<Count - vector_width>(first, height, in, out);
            }
        }
        Totals<Count, Fused> totals;
        const double* column = matrix.dense.data() + first;
        for (std::size_t label = 0; label < matrix.size; ++label, column += height) {
            totals.add(in[label], column);
        }
        std::array<double, Count> padded;
        totals.store(padded.data());
        if (first + Count <= matrix.size) {
            std::copy_n(padded.data(), Count, out + first);
        } else {
            std::copy_n(padded.data(), matrix.size - first, out + first);
        }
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

    // A vector of the dense form costs about as much as one entry of the sparse form.
    const std::size_t height = lanes_for(size);
    if (size * height <= weights.size() * vector_width) {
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
    if (instruction_set == CORDON_ISA_PORTABLE) {
        Multiplier<false>{matrix}(fibres, in, out, workspace);
    } else {
        with_instructions(instruction_set,
                          [&] { Multiplier<true>{matrix}(fibres, in, out, workspace); });
    }
}

void sum_along(const Fibres& fibres, const double* in, double* out, std::uint32_t instruction_set) {
    with_instructions(instruction_set, [&] {
        const std::size_t labels = fibres.labels;
        const std::size_t width = fibres.width;
        for_tiles(width, [&](std::size_t first, auto count) {
            for (std::size_t slab = 0; slab < fibres.outer; ++slab) {
                Totals<count, false> totals;
                for (std::size_t label = 0; label < labels; ++label) {
                    totals.add(1, in + (slab * labels + label) * width + first);
                }
                totals.store(out + slab * width + first);
            }
        });
    });
}

} // namespace cordon
