// Reading a tree that a program has made, such as a Python dict or an R list, from its JSON.
#pragma once

#include "document/node.hpp"

namespace cordon {

/// Nobody sees that text, so the place of each node is its path, as "policy.start", after `prefix`.
/// The root's place is `source.name`. Throws InputError.
Node parse_json(const Source& source, const std::string& prefix = {});

} // namespace cordon
