// The operations of expressions. arithmetic.hpp and functions.cpp say what each computes.
#pragma once

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/math.hpp>

#include <cmath>
#include <cstdint>

namespace cordon {

enum class Operation : std::uint8_t {
    // Leaves.
    constant,
    input,
    array, ///< Of constants.
    // One operand. These five move values between cells; `place` also has a list of parts.
    spread,
    pick,
    place,
    sum,
    product,
    // One operand, cell by cell, as are all that follow.
    copy,
    negate,
    abs,
    sqrt,
    floor,
    is_missing,
    sin,
    cos,
    exp,
    log,
    log10,
    tanh,
    round,
    // Two.
    add,
    subtract,
    multiply,
    divide,
    power,
    modulo,
    min,
    max,
    less,
    less_equal,
    equal,
    both,
    either,
    // Three. All but `select` come from fusing two operations.
    select,
    multiply_add,
    multiply_subtract,
    subtract_product,
    multiply_twice,
};

constexpr int operand_count(Operation operation) {
    if (operation >= Operation::select) {
        return 3;
    }
    if (operation >= Operation::add) {
        return 2;
    }
    return operation >= Operation::spread ? 1 : 0;
}

/// Whether it costs as much as a dozen others. Such an operation runs in a pass of its own, which
/// skips the arguments that have not changed.
constexpr bool is_costly(Operation operation) {
    return (operation >= Operation::exp && operation <= Operation::round) ||
           operation == Operation::power;
}

} // namespace cordon
