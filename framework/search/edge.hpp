// Keeps an optimum from the very edge of a cliff or a constraint.
#pragma once

#include "search/minimize.hpp"

namespace cordon::search {

/// The most by which a value changes when it is printed with six significant digits.
double rounding_to_six_digits(double value);

/// The worst objective and the worst violation of some points, each on its own.
/// It has failed if any of them has.
Score worst_of(std::span<const Score> scores);

/// The worst score within a rounding to six digits of `point`, or within a millionth of the ranges.
Score worst_when_rounded(const Problem& problem, const Point& point);

/// Moves `minimum` as little as it can, to where `worst_when_rounded` is feasible and at most
/// `limit`. Leaves it alone if there is no such point close by.
void stand_back(const Problem& problem, Minimum& minimum, double limit, std::uint64_t seed);

} // namespace cordon::search
