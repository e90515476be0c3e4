#include "search/statistics.hpp"

#include <cordon/sdk/error.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cordon::search {

double mean(std::span<const double> sample) {
    if (sample.empty()) {
        return missing;
    }
    // Summing differences makes the mean of equal values exactly that value.
    const double origin = std::isfinite(sample.front()) ? sample.front() : 0;
    const double sum =
        std::accumulate(sample.begin(), sample.end(), 0.0,
                        [&](double total, double x) { return total + (x - origin); });
    return origin + sum / static_cast<double>(sample.size());
}

double deviation(std::span<const double> sample) {
    const double centre = mean(sample);
    double squares = 0;
    for (const double value : sample) {
        squares += (value - centre) * (value - centre);
    }
    return std::sqrt(squares / (static_cast<double>(sample.size()) - 1));
}

double tail_mean(std::span<const double> sorted, double level) {
    if (sorted.empty()) {
        return missing;
    }
    const auto size = static_cast<double>(sorted.size());
    const std::span<const double> top =
        sorted.subspan(std::min(static_cast<std::size_t>(level * size), sorted.size() - 1));
    if (top.size() == 1 || std::isinf(top.front())) {
        return mean(top);
    }
    // The value at the edge of the tail counts only in part.
    const double weight = static_cast<double>(top.size() - 1) / (size * (1 - level));
    return top.front() + weight * (mean(top.subspan(1)) - top.front());
}

} // namespace cordon::search
