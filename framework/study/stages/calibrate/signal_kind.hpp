// Whether a signal and its column are of one kind: a rise for a count, a level for anything else.
#pragma once

#include "core/notes.hpp"
#include "data/dataset.hpp"
#include "document/node.hpp"
#include "study/stages/calibrate/observed_series.hpp"

namespace cordon {

/// Refuses, at `name`, a pair that cannot be right, and warns of one that may not be.
void check_signal_kind(const ObservedSeries& series, const data::ReportedSeries& column,
                       const Node& name, Notes& notes);

} // namespace cordon
