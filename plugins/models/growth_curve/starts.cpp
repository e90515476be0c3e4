#include "starts.hpp"

#include "common/curves/wave_finder.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::curves {
namespace {

/// The first and last days of consecutive stretches, each of which gets a wave.
using Cuts = std::vector<std::size_t>;

/// The day by which `share` of the rise from `first` to `last` has happened.
std::size_t quantile_day(const std::vector<double>& totals, std::size_t first, std::size_t last,
                         double share) {
    const double level = totals[first] + share * (totals[last] - totals[first]);
    return first_day(totals, first, last, [&](double total) { return total >= level; })
        .value_or(last);
}

/// Cuts the stretch with the most events at its median, until there are enough stretches.
Cuts subdivide(const std::vector<double>& totals, Cuts cuts, std::size_t waves) {
    std::ranges::sort(cuts);
    while (cuts.size() <= waves) {
        std::size_t largest = 1;
        const auto rise = [&](std::size_t i) { return totals[cuts[i]] - totals[cuts[i - 1]]; };
        for (std::size_t i = 2; i < cuts.size(); ++i) {
            largest = rise(i) > rise(largest) ? i : largest;
        }
        cuts.push_back(quantile_day(totals, cuts[largest - 1], cuts[largest], 0.5));
        std::ranges::sort(cuts);
    }
    return cuts;
}

GrowthCurve curve_over(const std::vector<double>& totals, const Cuts& cuts) {
    // A stretch with no events still needs a wave of positive size to start from.
    const double least = 1e-3 * std::ranges::max(totals);
    GrowthCurve curve{.delta = 1};
    for (std::size_t i = 1; i < cuts.size(); ++i) {
        const auto day = [&](double share) {
            return static_cast<double>(quantile_day(totals, cuts[i - 1], cuts[i], share));
        };
        const double size = totals[cuts[i]] - (i == 1 ? 0 : totals[cuts[i - 1]]);
        // A logistic curve's quartiles lie log(9) / rate apart. Under 3 days they would reflect
        // one large report, and not the wave.
        const double rate = std::log(9.0) / std::max(3.0, day(0.75) - day(0.25));
        curve.waves.push_back({std::max(size, least), rate, day(0.5)});
    }
    return curve;
}

double peak_height(double delta) { return SigmoidPoint({1, 1, 0}, delta, 0).slope(); }

} // namespace

std::vector<std::size_t> find_troughs(const Counts& counts) {
    const double span = default_span(counts.days());
    const double window = loess_window(counts.days(), span);
    if (window < shortest_loess_window) {
        return {};
    }
    const std::vector<double> smooth = loess(counts.daily.values, span);
    std::vector<std::size_t> peaks = find_peaks(counts, smooth, window, WaveRule{});
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t i = 1; i < peaks.size(); ++i) {
        const std::size_t trough = lowest_day(smooth, peaks[i - 1], peaks[i]);
        ranked.emplace_back(smooth[trough] - std::min(smooth[peaks[i - 1]], smooth[peaks[i]]),
                            trough);
    }
    std::ranges::sort(ranked);
    std::vector<std::size_t> troughs(ranked.size());
    std::ranges::transform(ranked, troughs.begin(), [](const auto& item) { return item.second; });
    return troughs;
}

std::vector<GrowthCurve>
starting_curves(const Counts& counts, const std::vector<std::size_t>& troughs, std::size_t waves) {
    const std::vector<double>& totals = counts.cumulative;
    const std::size_t last = totals.size() - 1;
    std::vector<Cuts> ways;
    const auto add = [&](Cuts cuts) {
        cuts.insert(cuts.end(), {0, last});
        cuts = subdivide(totals, std::move(cuts), waves);
        if (std::ranges::find(ways, cuts) == ways.end()) {
            ways.push_back(std::move(cuts));
        }
    };
    // Cut at the deepest troughs. Then try each of the next dozen in place of the shallowest cut;
    // the limit bounds the time that a ragged series takes.
    Cuts deepest = troughs;
    deepest.resize(std::min(troughs.size(), waves - 1));
    add(deepest);
    const std::size_t tried = std::min<std::size_t>(troughs.size(), waves + 12);
    for (std::size_t i = deepest.size(); !deepest.empty() && i < tried; ++i) {
        deepest.back() = troughs[i];
        add(deepest);
    }
    // Also cut into equal numbers of events, and into equal lengths of time from the onset, which
    // is when a thousandth of them have happened.
    const std::size_t onset = quantile_day(totals, 0, last, 1e-3);
    Cuts by_events;
    Cuts by_time;
    for (std::size_t i = 1; i < waves; ++i) {
        const double share = static_cast<double>(i) / static_cast<double>(waves);
        by_events.push_back(quantile_day(totals, 0, last, share));
        by_time.push_back(onset + (last - onset) * i / waves);
    }
    add(by_events);
    add(by_time);

    std::vector<GrowthCurve> curves;
    for (const Cuts& cuts : ways) {
        GrowthCurve curve = curve_over(totals, cuts);
        curves.push_back(curve);
        // The last wave may be only half over.
        Sigmoid& latest = curve.waves.back();
        latest = {2 * latest.size, latest.rate / 2, static_cast<double>(last)};
        curves.push_back(std::move(curve));
    }
    return curves;
}

GrowthCurve reshape(GrowthCurve curve, double delta) {
    for (Sigmoid& wave : curve.waves) {
        wave.rate *= peak_height(curve.delta) / peak_height(delta);
    }
    curve.delta = delta;
    return curve;
}

} // namespace cordon::curves
