// The arithmetic of expressions, defined once for folding constants and for running across lanes.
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
    exp,
    log,
    log10,
    sin,
    cos,
    tanh,
    floor,
    round,
    is_missing,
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

/// Calls `use(f)`, where `f(a, b, c)` performs the operation. Zero and NaN are false. `min` and
/// `max` pass NaN on, so that an undefined value never turns into a number unnoticed.
template <class Use>
CORDON_INLINE void with_operation(Operation operation, Use use) {
    using enum Operation;
    using D = double;
    // clang-format off
    switch (operation) {
    case constant:
    case input:
    case array:
    case spread:
    case pick:
    case place:
    case sum:
    case product:
    case copy: return use([](D a, D, D) { return a; });
    case negate: return use([](D a, D, D) { return -a; });
    case abs: return use([](D a, D, D) { return std::abs(a); });
    case sqrt: return use([](D a, D, D) { return std::sqrt(a); });
    case exp: return use([](D a, D, D) { return cordon::exp(a); });
    case log: return use([](D a, D, D) { return cordon::log(a); });
    case log10: return use([](D a, D, D) { return std::log10(a); });
    case sin: return use([](D a, D, D) { return std::sin(a); });
    case cos: return use([](D a, D, D) { return std::cos(a); });
    case tanh: return use([](D a, D, D) { return std::tanh(a); });
    case floor: return use([](D a, D, D) { return std::floor(a); });
    case round: return use([](D a, D, D) { return std::round(a); });
    case is_missing: return use([](D a, D, D) { return std::isnan(a) ? 1.0 : 0.0; });
    case add: return use([](D a, D b, D) { return a + b; });
    case subtract: return use([](D a, D b, D) { return a - b; });
    case multiply: return use([](D a, D b, D) { return a * b; });
    case divide: return use([](D a, D b, D) { return a / b; });
    case power: return use([](D a, D b, D) { return std::pow(a, b); });
    case modulo: return use([](D a, D b, D) { return a - b * std::floor(a / b); });
    case min: return use([](D a, D b, D) { return std::isnan(a) ? a : (a < b ? a : b); });
    case max: return use([](D a, D b, D) { return std::isnan(a) ? a : (a > b ? a : b); });
    case less: return use([](D a, D b, D) { return a < b ? 1.0 : 0.0; });
    case less_equal: return use([](D a, D b, D) { return a <= b ? 1.0 : 0.0; });
    case equal: return use([](D a, D b, D) { return a == b ? 1.0 : 0.0; });
    case both: return use([](D a, D b, D) { return std::abs(a) > 0 ? D(std::abs(b) > 0) : 0.0; });
    case either: return use([](D a, D b, D) { return std::abs(a) > 0 ? 1.0 : D(std::abs(b) > 0); });
    case select: return use([](D a, D b, D c) { return std::abs(a) > 0 ? b : c; });
    case multiply_add: return use([](D a, D b, D c) { return a * b + c; });
    case multiply_subtract: return use([](D a, D b, D c) { return a * b - c; });
    case subtract_product: return use([](D a, D b, D c) { return c - a * b; });
    case multiply_twice: return use([](D a, D b, D c) { return a * b * c; });
    }
    // clang-format on
}

} // namespace cordon
