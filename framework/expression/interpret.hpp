// The interpreter's inner loops.
#pragma once

#include "expression/bytecode.hpp"

#include <cstddef>
#include <cstdint>

namespace cordon {

struct PassMemory {
    const double* const* banks; ///< The caller's.
    double* scratch;
    double* out;
    double* blocks; ///< Holds `block_space` numbers.
};

std::size_t block_space(const Bytecode& code, std::size_t lanes);

/// Runs a pass of single values, or a loop.
void interpret(const Bytecode& code, const Bytecode::Pass& pass, const PassMemory& memory,
               std::size_t lanes, std::uint32_t instruction_set);

} // namespace cordon
