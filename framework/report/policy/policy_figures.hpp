// The answer of a search over many values, as a picture.
#pragma once

#include "report/choice/choice.hpp"

namespace cordon::report {

/// Where some row searched a curve: each row's controls over time. For other long lists: bars.
Figures policy_figures(const Result& result);

} // namespace cordon::report
