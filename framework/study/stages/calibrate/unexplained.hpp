// Reports that a fit cannot account for, named by their days.
#pragma once

#include "core/notes.hpp"
#include "study/stages/calibrate/prediction.hpp"

#include <optional>

namespace cordon {

/// The refusal of a fit whose best predictions give some report no chance. If `is_lenient`, counts
/// where none is predicted bring only a warning, as long as other counts of their series are met.
std::optional<InputError> find_unexplained(const Observations& observations,
                                           std::span<const double> predicted, bool is_lenient,
                                           double start_date, Notes& notes);

/// Why a run that did not fail still has no likelihood: which signal on which day, or which noise.
/// Throws InputError if the fault is in a delay.
std::string describe_undefined(const Observations& observations, std::span<const double> metrics,
                               double start_date);

/// Of signals that are no shares, and of bands that rest on few draws.
void warn_of_prediction(const Observations& observations, const Prediction& prediction,
                        bool has_forecast, Notes& notes);

} // namespace cordon
