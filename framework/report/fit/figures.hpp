// The figures of a fit to data. Some may come back without panels.
#pragma once

#include "report/choice/choice.hpp"
#include "report/fit/fit_view.hpp"

namespace cordon::report {

/// The reports over their predictive band, and the forecast after them.
Figures prediction_figures(std::span<const FitView> fits);

/// Each prior beside its posterior, lists of levels in their order, and the pairs that trade off.
Figures posterior_figures(const FitView& fit);

} // namespace cordon::report
