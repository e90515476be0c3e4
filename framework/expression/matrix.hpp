// Matrix products and sums along one dimension of an array.
#pragma once

#include "core/lanes.hpp"

#include <cordon/sdk/program.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon {

/// A square matrix, as compressed rows. One with many entries is held dense as well.
struct LabelMatrix {
    LabelMatrix(std::size_t label_count, std::span<const MatrixEntry> entries);

    bool operator==(const LabelMatrix&) const = default;

    std::size_t size;
    std::vector<std::uint32_t> starts; ///< Of each row's entries, and then their end.
    std::vector<std::uint32_t> columns;
    std::vector<double> weights;          ///< None is zero.
    std::vector<std::uint32_t> by_length; ///< The rows from the shortest up, in whole blocks.
    LaneArray dense; ///< Column by column, each padded to whole vectors; or empty.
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
