// Finds a policy that a study only tries out, but that its fit takes to have happened.
#pragma once

#include "study/stages/stage.hpp"

#include <span>
#include <vector>

namespace cordon {

/// A number in which the rows of one plan differ, with some of its values.
struct RowValues {
    std::size_t input; ///< The simulation's.
    std::vector<double> values;
};

/// Warns if what the search or the rows vary is a measure that changes the fit's predictions.
/// `replaced` are the paths at which the rows differ in more than a number, on the same data.
void warn_of_tried_policy(const StageSetup& setup, std::span<const RowValues> by_rows,
                          std::span<const std::string> replaced);

} // namespace cordon
