// Ranks of numbers, from 1 for the least.
#pragma once

#include <cordon/sdk/error.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace cordon {

/// The ranks of 5, 5 and 7 are 1 1 3, 1.5 1.5 3, 1 2 3 and 1 1 2.
enum class Ties : std::uint8_t { min, average, first, dense };

/// An empty value has no rank.
inline std::vector<double> ranks_of(std::span<const double> values, Ties ties) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (!std::isnan(values[row])) {
            order.emplace_back(values[row], row);
        }
    }
    std::sort(order.begin(), order.end());

    std::vector<double> ranks(values.size(), missing);
    double distinct = 0;
    for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
        end = begin + 1;
        while (ties != Ties::first && end < order.size() &&
               order[end].first == order[begin].first) {
            ++end;
        }
        ++distinct;
        const auto least = static_cast<double>(begin + 1);
        const double shared =
            ties == Ties::average ? (least + static_cast<double>(end)) / 2 : least;
        for (std::size_t place = begin; place < end; ++place) {
            ranks[order[place].second] = ties == Ties::dense ? distinct : shared;
        }
    }
    return ranks;
}

} // namespace cordon
