// Reads the reports of one entry of `fit`, and refuses those that its likelihood cannot have.
#pragma once

#include "core/notes.hpp"
#include "study/stages/calibrate/long_table.hpp"
#include "study/stages/calibrate/observed_series.hpp"

namespace cordon {

/// The series may come back with no observations. Throws InputError.
ObservedSeries read_series(const FittedSeries& entry, const SeriesSource& source, double start_date,
                           Notes& notes);

/// A day of the simulation as a user knows it: "2020-03-17", or "day 16" if there are no dates.
std::string name_of_day(double day, double start_date);

} // namespace cordon
