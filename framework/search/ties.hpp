// How far each value of an optimum can move at next to no cost.
#pragma once

#include "search/unit_problem.hpp"

namespace cordon::search {

/// For each value, the stretch of shares around `shares` over which the score is still a `tie`.
/// It is walked in steps of a twentieth. At each the other values may adjust, with about so many
/// `evaluations`, so a ridge shows as well as a plateau. A value with equal bounds stays put.
std::vector<Range> follow_ties(UnitProblem& unit, std::span<const Range> ranges,
                               const Point& shares, const Score& tie, std::size_t evaluations);

} // namespace cordon::search
