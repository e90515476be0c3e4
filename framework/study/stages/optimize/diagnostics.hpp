// How far to trust an optimum, put as columns, a table and warnings.
#pragma once

#include "search/trust.hpp"
#include "study/stages/optimize/best_values.hpp"

namespace cordon {

std::vector<Heading> trust_headings();
std::vector<double> trust_values(const search::Trust& trust);

/// A row for each varied value.
Outline trust_outline(const OptimizeTask& task);
Table trust_table(const OptimizeTask& task, const Choice& choice, const search::Trust& trust,
                  std::span<const double> point);

/// Unless it is the `only_row`, the texts hold nothing of the row, so that a thousand rows with one
/// fault give one warning.
void warn_of_trust(const OptimizeTask& task, const Choice& choice, const search::Trust& trust,
                   bool only_row, Notes& notes);

} // namespace cordon
