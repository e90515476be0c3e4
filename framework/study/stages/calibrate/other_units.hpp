// What a fit cannot mean when the model's time is not in days, as the data's always is.
#pragma once

#include "core/calendar.hpp"
#include "scenario/stages.hpp"
#include "study/stages/calibrate/observed_series.hpp"

#include <span>

namespace cordon {

/// `is_stepped` says that the model moves a whole unit at a time. Throws InputError.
void check_fit_in_other_unit(const Calibration& calibration, std::span<const ObservedSeries> series,
                             const Calendar& calendar, bool is_stepped);

} // namespace cordon
