// Round values for an axis, and numbers as a reader likes to see them.
#pragma once

#include "report/chart/figure.hpp"

#include <string>
#include <vector>

namespace cordon::chart {

struct Tick {
    double value;
    std::string label;
    std::string below{}; ///< A second line: the year, where it starts or changes.
};

/// At most about `count` round values from `low` to `high`, which must differ. Not for categories.
std::vector<Tick> make_ticks(AxisKind kind, double low, double high, int count);

/// At most `count` of these dates, evenly spread.
std::vector<Tick> ticks_among(const std::vector<double>& days, int count);

/// To `digits` significant digits, as 0.0123, 12,346 or 1.23×10⁻⁹. Empty for NaN.
std::string readable(double value, int digits = 4);

} // namespace cordon::chart
