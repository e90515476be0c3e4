#include "dating.hpp"

#include <algorithm>

namespace cordon::curves {

std::vector<Wave> waves_around(const std::vector<double>& smooth,
                               std::span<const std::size_t> peaks, double rise) {
    // After a trough near zero, a few stray events exceed `rise` times it, months before the next
    // wave. So a start must also reach this share of the coming peak.
    constexpr double least_share_of_peak = 0.05;
    std::vector<Wave> waves;
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        const std::size_t limit = i + 1 < peaks.size() ? peaks[i + 1] : smooth.size() - 1;
        Wave wave{std::nullopt, peaks[i], lowest_day(smooth, peaks[i], limit)};
        if (i > 0) {
            const std::size_t trough = waves.back().end;
            const double level =
                std::max(rise * smooth[trough], least_share_of_peak * smooth[wave.peak]);
            wave.start = first_day(smooth, trough + 1, wave.peak + 1,
                                   [&](double value) { return value > level; });
        }
        waves.push_back(wave);
    }
    return waves;
}

std::vector<Wave> waves_between(const std::vector<double>& smooth,
                                std::span<const std::size_t> splits, Day earliest_end,
                                double rise) {
    std::vector<Wave> waves;
    for (std::size_t i = 0, first = 0; first < smooth.size(); ++i) {
        const std::size_t last =
            std::min(i < splits.size() ? splits[i] : smooth.size(), smooth.size() - 1);
        Wave wave{std::nullopt, highest_day(smooth, first, last), 0};
        wave.end = lowest_day(smooth, wave.peak, last);
        if (i == 0 && earliest_end) {
            wave.end = lowest_day(smooth, std::min(*earliest_end, last), last);
            wave.peak = highest_day(smooth, 0, wave.end);
        }
        if (i > 0) {
            const double level = std::max(0.0, rise * smooth[waves.back().end]);
            wave.start =
                first_day(smooth, first, last + 1, [&](double value) { return value > level; });
            if (!wave.start) {
                break;
            }
        }
        waves.push_back(wave);
        first = last + 1;
    }
    return waves;
}

} // namespace cordon::curves
