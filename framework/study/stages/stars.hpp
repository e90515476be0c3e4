// Paths under `vary` and `draw` in which `*` stands for each item.
#pragma once

#include "study/stages/simulation.hpp"

namespace cordon {

bool has_star(std::string_view path);

/// Replaces each such entry by one for each number that it matches, other than those that the same
/// block names in full. `varied` are the paths that rows will set. Throws InputError.
void expand_stars(Context& context, Variant& scenario, const std::vector<Assignment>& varied);

/// The paths that the fit, the search and the draws set, in that order, and then those `by_rows`.
/// Each has a value that it may take.
Needs varied_paths(const Variant& scenario, std::span<const Assignment> by_rows = {});

} // namespace cordon
