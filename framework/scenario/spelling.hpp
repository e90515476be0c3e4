// Paths ignore case where that is unambiguous, but expressions tell a user's `n` from their `N`.
#pragma once

#include "core/notes.hpp"
#include "document/node.hpp"

#include <string_view>

namespace cordon {

/// Whether two paths lead to one place. Their case counts only where the scenario has both keys.
bool is_same_path(const Node& scenario, std::string_view one, std::string_view other);

/// Warns if `path` reaches a name of the user's own only by ignoring its case.
void warn_of_other_case(const Node& scenario, std::string_view path, Notes& notes);
/// The same for the paths in the scenario's cases, sweep, fit, search and draws.
void warn_of_other_cases(const Node& scenario, Notes& notes);

} // namespace cordon
