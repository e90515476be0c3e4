// Functions of one value that are made of other operations, and so need no instructions of their
// own. Each is within ten units in the last place.
#pragma once

#include "expression/graph.hpp"

#include <span>
#include <string_view>

namespace cordon {

struct ComposedFunction {
    std::string_view name;
    Term (*make)(Graph&, Term);
};

std::span<const ComposedFunction> composed_functions();

} // namespace cordon
