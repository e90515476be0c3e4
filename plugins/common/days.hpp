// Days on which a measure starts or ends.
#pragma once

#include <cordon/sdk/layout.hpp>

#include <cmath>

namespace cordon {

/// Like `any_day`, but it may lie before day 0.
inline constexpr Domain calendar_day{any_number, CORDON_VARIABLE_DAY};

/// Whether `day` has come by time `t`. A sum such as 40.1 + 20.3 may exceed its decimals by a
/// rounding error, for which a daily model would wait a whole day.
inline bool has_come(double day, double t) { return day <= t + 1e-12 * (1 + std::abs(t)); }

} // namespace cordon
