// A stochastic run's optimum is reported on other replicates than those that chose it.
#pragma once

#include "study/stages/optimize/constraints.hpp"

namespace cordon {

/// Warns if a row of `found`, which met the constraints in the search, now misses one.
void warn_of_fresh_misses(const Constraints& constraints, std::span<const Heading> headings,
                          const Findings& found, bool only_row, Notes& notes);

} // namespace cordon
