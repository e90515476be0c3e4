#include "search/statistics.hpp"

#include <cordon/sdk/error.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cordon::search {
namespace {

bool unusable(std::span<const double> sample) {
    return sample.empty() || std::ranges::any_of(sample, [](double x) { return std::isnan(x); });
}

/// The value of that rank, followed by all greater ones.
std::span<double> from_rank(std::span<double> sample, std::size_t rank) {
    const std::span<double> top = sample.subspan(rank);
    std::ranges::nth_element(sample, sample.begin() + static_cast<std::ptrdiff_t>(rank));
    return top;
}

} // namespace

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

double quantile(std::span<double> sample, double level) {
    if (unusable(sample)) {
        return missing;
    }
    const double position = level * static_cast<double>(sample.size() - 1);
    const std::span<double> top = from_rank(sample, static_cast<std::size_t>(position));
    const double fraction = position - std::floor(position);
    if (fraction == 0 || std::isinf(top.front())) {
        return top.front();
    }
    return top.front() + fraction * (std::ranges::min(top.subspan(1)) - top.front());
}

double tail_mean(std::span<double> sample, double level) {
    if (unusable(sample)) {
        return missing;
    }
    const auto size = static_cast<double>(sample.size());
    const auto rank = std::min(static_cast<std::size_t>(level * size), sample.size() - 1);
    const std::span<double> top = from_rank(sample, rank);
    if (top.size() == 1 || std::isinf(top.front())) {
        return mean(top);
    }
    // The value at the edge of the tail counts only in part.
    const double weight = static_cast<double>(top.size() - 1) / (size * (1 - level));
    return top.front() + weight * (mean(top.subspan(1)) - top.front());
}

} // namespace cordon::search
