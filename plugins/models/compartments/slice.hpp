// A part of an array over the model's dimensions.
#pragma once

#include <cordon/abi/shapes.h>
#include <cordon/sdk/program.hpp>

#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace cordon::compartments {

constexpr Axes axis(std::size_t dimension) { return Axes{1} << dimension; }
/// The first dimension among `axes`.
constexpr std::size_t first_of(Axes axes) {
    return static_cast<std::size_t>(std::countr_zero(axes));
}

/// Calls `visit` with the number of each dimension among `axes`, in order.
template <class Visit>
void for_each_dimension(Axes axes, Visit visit) {
    for (; axes != 0; axes &= axes - 1) {
        visit(first_of(axes));
    }
}

/// One label in each of some dimensions, as "old" in age. With all dimensions, it is one cell.
struct Slice {
    Axes axes = 0;
    std::array<std::uint32_t, CORDON_MAX_DIMENSIONS> labels{}; ///< 0 outside `axes`.

    auto operator<=>(const Slice&) const = default;

    bool fixes(std::size_t dimension) const { return (axes & axis(dimension)) != 0; }

    Slice with(std::size_t dimension, std::size_t label) const {
        Slice slice = *this;
        slice.axes |= axis(dimension);
        slice.labels[dimension] = static_cast<std::uint32_t>(label);
        return slice;
    }
    /// Where both have a label, that of `other` counts.
    Slice with(const Slice& other) const {
        Slice slice = *this;
        for_each_dimension(other.axes,
                           [&](std::size_t d) { slice = slice.with(d, other.labels[d]); });
        return slice;
    }
    Slice only(Axes kept) const { return Slice().with({axes & kept, labels}); }
    Slice without(Axes dropped) const { return only(~dropped); }
    /// Whether the two have any cell in common.
    bool meets(const Slice& other) const { return only(other.axes) == other.only(axes); }
};

} // namespace cordon::compartments
