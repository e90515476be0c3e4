// Matrix products and sums along one dimension of an array.
#pragma once

#include "core/lanes.hpp"

#include <cordon/sdk/program.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon {

/// A square matrix, as blocks of compressed rows. One with many entries is held dense as well.
struct LabelMatrix {
    /// The rows that a product works on at once. With two vectors each, their totals hide the
    /// latency of the additions, and the rows of a dense matrix share each load.
    static constexpr std::size_t rows_at_once = 4;

    /// Rows with the same number of entries. Where too few have it, the last one is repeated.
    struct Block {
        std::array<std::uint32_t, rows_at_once> rows;
        std::uint32_t length;

        bool operator==(const Block&) const = default;
    };

    LabelMatrix(std::size_t label_count, std::span<const MatrixEntry> entries);

    bool operator==(const LabelMatrix&) const = default;

    std::size_t size;
    std::size_t entry_count = 0;
    std::vector<Block> blocks;
    /// Block by block: the first entry of each row, then the second of each, and so on.
    std::vector<std::uint32_t> columns;
    std::vector<double> weights; ///< None is zero.
    LaneArray dense;             ///< Column by column, each padded to whole vectors; or empty.
};

/// An array seen as [outer][label][width], where the width takes in the lanes.
struct Fibres {
    std::size_t outer;
    std::size_t labels;
    std::size_t width;
};

// Each result adds its terms in the order of the labels, whichever loop suits the layout. So its
// digits do not depend on the number of lanes. `out` does not overlap `in`.

void multiply_along(const LabelMatrix& matrix, const Fibres& fibres, const double* in, double* out,
                    LaneArray& workspace, std::uint32_t instruction_set);
void sum_along(const Fibres& fibres, const double* in, double* out, std::uint32_t instruction_set);

} // namespace cordon
