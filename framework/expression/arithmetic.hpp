// The cheap operations, defined once for folding constants, for the interpreter and for machine
// code.
#pragma once

#include "expression/operation.hpp"

#include <cordon/sdk/lanes.hpp>
#include <cordon/sdk/math.hpp>

#include <cmath>
#include <cstdint>

namespace cordon {

enum class Comparison : std::uint8_t { less, less_equal, equal, unordered };

/// The steps that operations are made of, each of which is one instruction of a processor. The
/// other arithmetic is `StepRecorder`, which notes them down.
template <bool Fused>
struct DoubleArithmetic : detail::PlainArithmetic {
    static double subtract(double a, double b) { return a - b; }
    static double divide(double a, double b) { return a / b; }
    static double negate(double a) { return -a; }
    static double abs(double a) { return std::abs(a); }
    static double sqrt(double a) { return std::sqrt(a); }
    static double floor(double a) { return std::floor(a); }
    static double lesser(double a, double b) { return a < b ? a : b; }
    static double greater(double a, double b) { return a > b ? a : b; }
    static double multiply_add(double a, double b, double c) {
        return Fused ? std::fma(a, b, c) : a * b + c;
    }
    static double multiply_subtract(double a, double b, double c) { return multiply_add(a, b, -c); }
    static double subtract_product(double a, double b, double c) { return multiply_add(-a, b, c); }

    template <Comparison Test>
    static double choose(double a, double b, double yes, double no) {
        if constexpr (Test == Comparison::less) {
            return a < b ? yes : no;
        } else if constexpr (Test == Comparison::less_equal) {
            return a <= b ? yes : no;
        } else if constexpr (Test == Comparison::equal) {
            return a == b ? yes : no;
        } else {
            return std::isunordered(a, b) ? yes : no;
        }
    }
};

/// Calls `use(f)`, where `f(a, b, c)` performs the operation by the arithmetic `m`. Zero and NaN
/// are false. `min` and `max` pass NaN on, so that an undefined value never turns into a number
/// unnoticed. Those of functions.hpp are not here.
template <class Arithmetic, class Use>
CORDON_INLINE void with_operation(Operation operation, Arithmetic&& m, Use use) {
    using enum Operation;
    using N = decltype(m.constant(0));
    const auto when = [&](N condition, N yes, N no) {
        return m.template choose<Comparison::less>(m.constant(0), m.abs(condition), yes, no);
    };
    const auto truth = [&](N a) { return when(a, m.constant(1), m.constant(0)); };
    const auto if_missing = [&](N a, N yes, N no) {
        return m.template choose<Comparison::unordered>(a, a, yes, no);
    };
    const auto compare = [&]<Comparison Test>() {
        use([&](N a, N b, N) {
            return m.template choose<Test>(a, b, m.constant(1), m.constant(0));
        });
    };
    // clang-format off
    switch (operation) {
    case negate: return use([&](N a, N, N) { return m.negate(a); });
    case abs: return use([&](N a, N, N) { return m.abs(a); });
    case sqrt: return use([&](N a, N, N) { return m.sqrt(a); });
    case floor: return use([&](N a, N, N) { return m.floor(a); });
    case is_missing: return use([&](N a, N, N) { return if_missing(a, m.constant(1), m.constant(0)); });
    case add: return use([&](N a, N b, N) { return m.add(a, b); });
    case subtract: return use([&](N a, N b, N) { return m.subtract(a, b); });
    case multiply: return use([&](N a, N b, N) { return m.multiply(a, b); });
    case divide: return use([&](N a, N b, N) { return m.divide(a, b); });
    case modulo: return use([&](N a, N b, N) { return m.subtract_product(b, m.floor(m.divide(a, b)), a); });
    case min: return use([&](N a, N b, N) { return if_missing(a, a, m.lesser(a, b)); });
    case max: return use([&](N a, N b, N) { return if_missing(a, a, m.greater(a, b)); });
    case less: return compare.template operator()<Comparison::less>();
    case less_equal: return compare.template operator()<Comparison::less_equal>();
    case equal: return compare.template operator()<Comparison::equal>();
    case both: return use([&](N a, N b, N) { return when(a, truth(b), m.constant(0)); });
    case either: return use([&](N a, N b, N) { return when(a, m.constant(1), truth(b)); });
    case select: return use(when);
    case multiply_add: return use([&](N a, N b, N c) { return m.multiply_add(a, b, c); });
    case multiply_subtract: return use([&](N a, N b, N c) { return m.multiply_subtract(a, b, c); });
    case subtract_product: return use([&](N a, N b, N c) { return m.subtract_product(a, b, c); });
    case multiply_twice: return use([&](N a, N b, N c) { return m.multiply(m.multiply(a, b), c); });
    default: return use([](N a, N, N) { return a; });
    }
    // clang-format on
}

} // namespace cordon
