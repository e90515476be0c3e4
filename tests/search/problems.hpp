// Problems written as plain functions of one point.
#pragma once

#include "search/problem.hpp"

namespace cordon::test {

using Values = std::span<const double>;

inline search::Problem problem_of(std::vector<search::Range> ranges,
                                  const std::function<search::Score(Values)>& score) {
    return {std::move(ranges),
            [score](const search::Points& points, std::span<search::Score> scores) {
                for (std::size_t i = 0; i < points.size(); ++i) {
                    scores[i] = score(points[i]);
                }
            }};
}

inline double square(double x) { return x * x; }

} // namespace cordon::test
