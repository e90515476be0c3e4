// The cost-effectiveness plane, acceptability curves, and the value of information.
#pragma once

#include "report/choice/choice.hpp"
#include "report/decision/decision_view.hpp"

namespace cordon::report {

Figures decision_figures(const Comparisons& comparisons);

} // namespace cordon::report
