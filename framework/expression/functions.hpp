// The operations that take more than a few instructions: sin, cos and the costly ones.
#pragma once

#include "expression/operation.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

namespace cordon {

constexpr bool is_function(Operation operation) {
    return operation == Operation::sin || operation == Operation::cos || is_costly(operation);
}

struct FunctionCall {
    Operation operation;
    std::size_t count;
    const double* a;
    const double* b; ///< The same as `a`, if the function takes one value.
    double* result;  ///< May be an argument.
    /// If given, the arguments from which `result` was last computed, those of `a` first. A vector
    /// whose arguments are the same again is skipped.
    double* last = nullptr;
};

/// A result's digits depend on its own arguments alone, and on whether the instruction set is
/// `portable`. They do not depend on the system's C library.
[[gnu::noinline]] void apply_function(const FunctionCall& call, std::uint32_t instruction_set);

/// Any operation that works cell by cell, on single values and with the digits of `portable`.
double fold(Operation operation, double a, double b = 0, double c = 0);

/// 1 / y as the sum of two parts with its sign, if y is as short as 3 or 365.25. With a fused
/// multiply-add, x times that sum is several times as quick as x / y, and rounds to the same digits
/// down to 1e-290: it errs by 2^-104, and such a quotient is at least 2^-86 from a tie.
std::optional<std::pair<double, double>> split_inverse(double y);

} // namespace cordon
