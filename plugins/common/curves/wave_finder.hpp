// Finds the waves of a daily series, however many there are.
#pragma once

#include "common/curves/counts.hpp"
#include "common/curves/loess.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cordon::curves {

/// Gallic's span of 0.2, within limits: a window under three weeks follows the days of the week,
/// and one over 100 days runs waves together.
inline double default_span(std::size_t days) {
    const double length = std::max(1.0, static_cast<double>(days));
    const double shortest = std::min(21.0, std::max(7.0, length / 2));
    return std::min(1.0, std::clamp(0.2, shortest / length, 100 / length));
}

struct WaveRule {
    /// A wave's peak is more than this many times the troughs that part it from its neighbours.
    double rise = 2;
    /// It also reaches this share of the highest peak.
    double smallest = 0.02;
};

namespace detail {

/// Loess undershoots beside a steep wave, which makes the flat ground beyond look like a peak, and
/// it turns a few stray events into a hump. So the raw counts must confirm each rise.
inline bool counts_confirm(const Counts& counts, std::size_t peak, std::size_t trough,
                           std::size_t reach, double rise) {
    const std::vector<double>& daily = counts.daily.values;
    const std::size_t width = std::min(2 * reach + 1, daily.size());
    const auto sum_around = [&](std::size_t day) {
        const double* first = &daily[std::min(day - std::min(day, reach), daily.size() - width)];
        return std::max(0.0, std::accumulate(first, first + width, 0.0));
    };
    const double high = sum_around(peak);
    const double low = sum_around(trough);
    // Three standard deviations of the difference between two Poisson counts.
    return high > std::sqrt(rise) * low && high - low > 3 * std::sqrt((high + low) * counts.event);
}

} // namespace detail

/// The days on which waves peak, in order. `window` is the smoother's, in days.
inline std::vector<std::size_t> find_peaks(const Counts& counts, const std::vector<double>& smooth,
                                           double window, const WaveRule& rule) {
    const std::size_t last = smooth.size() - 1;
    const double floor = std::max(0.0, rule.smallest * smooth[highest_day(smooth, 0, last)]);
    std::vector<std::size_t> candidates;
    for (std::size_t day = 0; day <= last; ++day) {
        if (smooth[day] > floor && (day == 0 || smooth[day] > smooth[day - 1]) &&
            (day == last || smooth[day] >= smooth[day + 1])) {
            candidates.push_back(day);
        }
    }
    std::ranges::stable_sort(candidates, [&](auto a, auto b) { return smooth[a] > smooth[b]; });

    // From the highest down, a peak is kept if it stands clear of those kept on either side.
    // The raw counts are summed over a third of the window, which is a week or more by default.
    const auto reach = static_cast<std::size_t>(window / 6);
    std::vector<std::size_t> peaks;
    for (const std::size_t peak : candidates) {
        const auto stands_clear = [&](std::size_t other) {
            const std::size_t trough =
                lowest_day(smooth, std::min(peak, other), std::max(peak, other));
            return smooth[peak] > rule.rise * smooth[trough] &&
                   detail::counts_confirm(counts, peak, trough, reach, rule.rise);
        };
        const auto next = std::ranges::upper_bound(peaks, peak);
        if ((next == peaks.begin() || stands_clear(*(next - 1))) &&
            (next == peaks.end() || stands_clear(*next))) {
            peaks.insert(next, peak);
        }
    }
    return peaks;
}

} // namespace cordon::curves
