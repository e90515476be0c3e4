// The operations that take more than a few instructions: sin, cos and the costly ones.
#pragma once

#include "expression/operation.hpp"

#include <cstddef>
#include <cstdint>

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
void apply_function(const FunctionCall& call, std::uint32_t instruction_set);

/// Any operation that works cell by cell, on single values and with the digits of `portable`.
double fold(Operation operation, double a, double b = 0, double c = 0);

} // namespace cordon
