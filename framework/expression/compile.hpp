// From terms of a graph to bytecode.
#pragma once

#include "expression/bytecode.hpp"
#include "expression/graph.hpp"

#include <span>

namespace cordon {

/// Code that writes `outputs`, a row a cell. Whatever reads no input is computed now.
Bytecode compile(const Graph& graph, std::span<const Term> outputs, std::uint32_t instruction_set);

} // namespace cordon
