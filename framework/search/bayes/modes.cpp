#include "search/bayes/modes.hpp"

#include <numeric>

namespace cordon::search {
namespace {

struct Valley {
    double depth = 0; ///< The lower of the peaks on its two sides, over the density in it.
    double at = 0;
};

/// The density is measured by the width of a window that holds so many distinct draws. A chain that
/// sticks repeats its draw, and would else make a peak.
Valley deepest_valley(std::vector<double> draws, std::size_t window) {
    std::ranges::sort(draws);
    draws.erase(std::unique(draws.begin(), draws.end()), draws.end());
    if (draws.size() <= 2 * window + 1) {
        return {};
    }
    std::vector<double> widths(draws.size() - window);
    for (std::size_t i = 0; i < widths.size(); ++i) {
        widths[i] = draws[i + window] - draws[i];
    }
    std::vector<double> narrowest_after(widths.size());
    std::partial_sum(widths.rbegin(), widths.rend(), narrowest_after.rbegin(),
                     [](double a, double b) { return std::min(a, b); });
    Valley best;
    double narrowest_before = infinity;
    for (std::size_t cut = window; cut + 1 < widths.size(); ++cut) {
        narrowest_before = std::min(narrowest_before, widths[cut - window]);
        const double depth =
            widths[cut - window / 2] / std::max(narrowest_before, narrowest_after[cut + 1]);
        if (depth > best.depth) {
            // The cut goes through the window's widest gap.
            std::size_t gap = cut;
            for (std::size_t i = cut - window / 2; i < cut + window / 2; ++i) {
                gap = draws[i + 1] - draws[i] > draws[gap + 1] - draws[gap] ? i : gap;
            }
            best = {depth, std::midpoint(draws[gap], draws[gap + 1])};
        }
    }
    return best;
}

} // namespace

Modes modes_of(std::span<const Particle> draws) {
    // A window of 40 draws measures a density to 16%, so chance alone gives depths of up to 3.
    constexpr double least_depth = 5;
    constexpr std::size_t most_modes = 8;
    const std::size_t window = std::max<std::size_t>(draws.size() / 64, 40);
    Modes modes{{std::vector<std::size_t>(draws.size())}, {}};
    std::iota(modes.members.front().begin(), modes.members.front().end(), 0);
    for (std::size_t mode = 0; mode < modes.members.size() && modes.members.size() < most_modes;) {
        std::vector<std::size_t>& members = modes.members[mode];
        Valley deepest;
        std::size_t coordinate = 0;
        for (std::size_t k = 0; k < draws.front().at.size(); ++k) {
            std::vector<double> places(members.size());
            std::ranges::transform(members, places.begin(),
                                   [&](std::size_t i) { return draws[i].at[k]; });
            const Valley valley = deepest_valley(std::move(places), window);
            if (valley.depth > least_depth && std::ranges::count(modes.apart_in, k) == 0) {
                modes.apart_in.push_back(k);
            }
            if (valley.depth > deepest.depth) {
                deepest = valley;
                coordinate = k;
            }
        }
        if (deepest.depth <= least_depth) {
            ++mode;
            continue;
        }
        const auto beyond = std::ranges::stable_partition(
            members, [&](std::size_t i) { return draws[i].at[coordinate] < deepest.at; });
        std::vector<std::size_t> other(beyond.begin(), beyond.end());
        members.resize(members.size() - other.size());
        modes.members.push_back(std::move(other));
    }
    std::ranges::stable_sort(modes.members, std::greater{}, std::ranges::size);
    return modes;
}

} // namespace cordon::search
