// A statistical model, run on each region of each row of the study.
#pragma once

#include "study/inputs/context.hpp"
#include "study/result.hpp"

namespace cordon {

/// Checks the model's settings in each case, and then its data. Warns of what fails when the model
/// and the analyses are tried on series with no days, as a misspelt column does.
void check_statistical(Context& context, const Scenario& scenario, const Grid& grid);

/// The tables start with the row's labels and `region`. A region on which the model fails gets one
/// row, with the reason; but a refusal that every region shares is the scenario's, and is thrown.
Result run_statistical(Context& context, const Scenario& scenario, const Grid& grid);

} // namespace cordon
