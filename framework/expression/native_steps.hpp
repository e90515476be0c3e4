// A pass as the steps that a processor takes for one vector, before registers are chosen.
#pragma once

#include "expression/arithmetic.hpp"
#include "expression/bytecode.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cordon {

/// Where a step reads or writes.
struct NativePlace {
    enum class Access : std::uint8_t {
        single, ///< One row, whatever the cell.
        cell,   ///< An array, at the loop's cell.
        listed  ///< An array, at the cell that a table lists.
    };

    std::uint32_t bank = 0;
    std::uint32_t row = 0;
    Access access = Access::single;
    std::uint16_t table = 0;
    std::size_t vector = 0; ///< Among those that are taken side by side.

    auto operator<=>(const NativePlace&) const = default;
};

/// Each step gives a value, which later ones name by its index.
struct NativeStep {
    enum class Kind : std::uint8_t {
        // These two only say where a value is. It is fetched when a step needs it.
        load,
        constant,
        // These two give no value.
        store,
        note_angle, ///< Keeps the largest operand so far.
        move,
        sqrt,
        floor,
        lowest_bit_to_sign,
        add,
        subtract,
        multiply,
        divide,
        lesser,
        greater,
        bit_and,
        bit_xor,
        multiply_add,
        multiply_subtract,
        subtract_product,
        choose ///< The third operand if the first two pass the test, or else the fourth.
    };

    Kind kind;
    std::vector<std::size_t> operands{};
    NativePlace place{};
    std::uint64_t bits = 0; ///< Of a constant.
    Comparison test{};
};

/// For a pass of single values, or a loop.
std::vector<NativeStep> steps_of(const Bytecode& code, const Bytecode::Pass& pass);

/// The most values that are needed at once, apart from constants.
std::size_t most_alive(const std::vector<NativeStep>& steps);

/// Each step for `count` vectors in turn. A processor looks too little ahead to overlap long chains
/// of operations that come one after another.
std::vector<NativeStep> side_by_side(const std::vector<NativeStep>& steps, std::size_t count);

} // namespace cordon
