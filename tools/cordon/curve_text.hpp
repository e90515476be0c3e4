// Curves drawn with block characters.
#pragma once

#include "report/policy/value_lists.hpp"

#include <string>
#include <vector>

namespace cordon {

/// The lines of a chart with its two axes, at most about `width` characters wide.
std::vector<std::string> curve_chart(const report::ListValues& curve, std::size_t width);

/// One line of blocks, whose heights run from `low` to `high`.
std::string sparkline(std::span<const double> values, double low, double high, std::size_t width);

} // namespace cordon
