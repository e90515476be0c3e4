#include "study/stages/uncertainty/split_outcomes.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "search/statistics.hpp"
#include "study/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

namespace cordon {
namespace {

struct Outbreak {
    double size = 0; ///< The infected, added up over the rows of its trajectory.
    bool has_ended = true;
};

Outbreak outbreak_in(const Table& trace, std::span<const Traced> traced) {
    Outbreak outbreak;
    for (const Traced& variable : traced) {
        const Column* const column = trace.find(variable.name);
        if ((variable.flags & counts_infected) != 0 && column != nullptr && column->size() > 0) {
            outbreak.size += std::accumulate(column->numbers.begin(), column->numbers.end(), 0.0);
            outbreak.has_ended = outbreak.has_ended && column->numbers.back() == 0;
        }
    }
    return outbreak;
}

/// The size at the deepest dip between two modes of the sizes, on a log scale. None if there is one
/// mode, as when R is below 1.
std::optional<double> dip_between_modes(std::span<const double> sorted) {
    // The density at a size is the count within this factor of it. That is wide enough to bridge
    // the gap between one case and two.
    constexpr double reach = 1.75;
    constexpr double least_share = 0.05; // On each side.
    const auto count_near = [&](double size) {
        return static_cast<double>(std::ranges::upper_bound(sorted, size * reach) -
                                   std::ranges::lower_bound(sorted, size / reach));
    };
    std::vector<double> highest_after(sorted.size() + 1);
    for (std::size_t i = sorted.size(); i-- > 0;) {
        highest_after[i] = std::max(highest_after[i + 1], count_near(sorted[i]));
    }
    const auto least = static_cast<std::size_t>(least_share * static_cast<double>(sorted.size()));
    std::optional<double> dip;
    double lowest = infinity;
    double highest_before = 0;
    for (std::size_t i = 1; i + least < sorted.size(); ++i) {
        highest_before = std::max(highest_before, count_near(sorted[i - 1]));
        const double size = std::sqrt(sorted[i - 1] * sorted[i]);
        const double count = count_near(size);
        const double mode = std::min(highest_before, highest_after[i]);
        // It must lie well below both modes, and by more than the counts' own noise.
        if (i > least && count < lowest && count < 0.6 * mode &&
            mode - count > 2.5 * std::sqrt(mode + count)) {
            lowest = count;
            dip = size;
        }
    }
    return dip;
}

} // namespace

std::vector<bool> find_minor_outbreaks(std::span<const Table> traces,
                                       std::span<const Traced> traced) {
    std::vector<Outbreak> outbreaks;
    std::vector<double> sizes;
    for (const Table& trace : traces) {
        sizes.push_back(outbreaks.emplace_back(outbreak_in(trace, traced)).size);
    }
    std::ranges::sort(sizes);
    const std::optional<double> dip = dip_between_modes(sizes);
    if (!dip) {
        return {};
    }
    std::vector<bool> is_minor;
    double small = 0;
    for (const Outbreak& outbreak : outbreaks) {
        is_minor.push_back(outbreak.size <= *dip && outbreak.has_ended);
        small += outbreak.size <= *dip ? 1 : 0;
    }
    // Small outbreaks that are still going on have not died out, but only started late.
    const bool have_ended = static_cast<double>(std::ranges::count(is_minor, true)) > small / 2;
    return have_ended ? is_minor : std::vector<bool>();
}

std::string describe_split(const std::vector<bool>& is_minor, std::span<const Column> metrics,
                           bool only_row) {
    if (!only_row) {
        return fmt::format(
            "{}: in one row or more, the outbreak dies out early in some replicates and takes off "
            "in others. A mean describes neither kind, so look at the quantiles, or at a chance, "
            "which is the mean of a metric that is a comparison.",
            split_notice);
    }
    const auto minor = static_cast<std::size_t>(std::ranges::count(is_minor, true));
    const std::string finding =
        fmt::format("{}: of {} replicates, the outbreak dies out early in {} and takes off in {}. "
                    "A mean describes neither kind",
                    split_notice, is_minor.size(), minor, is_minor.size() - minor);
    for (const Column& metric : metrics) {
        std::array<std::vector<double>, 2> kinds;
        for (std::size_t i = 0; i < is_minor.size(); ++i) {
            kinds[is_minor[i] ? 0 : 1].push_back(metric.numbers[i]);
        }
        // The mean of a condition is a chance, which does not mislead.
        const bool is_condition =
            std::ranges::all_of(metric.numbers, [](double x) { return x == 0 || x == 1; });
        const double gap = std::abs(search::mean(kinds[0]) - search::mean(kinds[1]));
        if (!is_condition && gap > search::deviation(kinds[0]) + search::deviation(kinds[1])) {
            return fmt::format("{}: {} averages {} in the first and {} in the second.", finding,
                               in_quotes(metric.name), format_number(search::mean(kinds[0]), 3),
                               format_number(search::mean(kinds[1]), 3));
        }
    }
    return finding + '.';
}

} // namespace cordon
