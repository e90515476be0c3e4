// What the stages that treat each point on its own have in common.
#pragma once

#include "study/stages/stage.hpp"

#include <functional>

namespace cordon {

/// Joins the findings of each point, made on all threads and ranks. A point has `width` values.
Findings run_each(Workers& workers, std::span<const double> points, std::size_t width,
                  const std::function<Findings(std::span<const double> point)>& run);

/// The one row of a point that failed, with so many empty cells.
Findings failed_row(std::span<const double> point, std::size_t cells, std::string error);

/// Puts a stage's own values before those of every row that the stage inside it gave.
void prepend_values(Findings& found, std::span<const double> own);

} // namespace cordon
