#include "search/gradient/jumps.hpp"

namespace cordon::search {
namespace {

/// Fills the lanes of one batch.
constexpr std::size_t chord_points = 32;
/// Each zoom shortens the intervals 29 times. After six they are a few billionths of the line,
/// which is about as closely as a solver locates a switch.
constexpr int chord_zooms = 6;
/// A jump of under this share of a quantity's range along the line is too small to mislead.
constexpr double least_jump = 1e-3;

/// The objective and each constraint's excess, at even steps along a part of a line.
Points sample_chord(const CubeProblem& problem, std::span<const double> from,
                    std::span<const double> to, double first, double spacing) {
    Points batch(problem.dimensions, chord_points);
    for (std::size_t i = 0; i < chord_points; ++i) {
        const double place = std::clamp(first + spacing * static_cast<double>(i), 0.0, 1.0);
        std::ranges::transform(from, to, batch[i].begin(),
                               [&](double a, double b) { return std::lerp(a, b, place); });
    }
    const Points rows = problem.evaluate(batch);
    const RowLayout& layout = problem.layout;
    Points quantities(1 + layout.constraints.size(), chord_points);
    for (std::size_t i = 0; i < chord_points; ++i) {
        quantities[i][0] = layout.objective(rows[i]);
        for (std::size_t k = 0; k < layout.constraints.size(); ++k) {
            const RowLayout::Constraint& constraint = layout.constraints[k];
            quantities[i][k + 1] = constraint.is_equality ? rows[i][constraint.first]
                                                          : RowLayout::excess(constraint, rows[i]);
        }
    }
    return quantities;
}

/// For each quantity, the least jump that counts.
Point jump_thresholds(const Points& quantities, double noise) {
    Point thresholds;
    for (std::size_t k = 0; k < quantities.dimensions(); ++k) {
        double low = std::numeric_limits<double>::infinity();
        double high = -low;
        for (const double value : quantities.column(k)) {
            low = std::fmin(low, value);
            high = std::fmax(high, value);
        }
        // A constraint's rows are shares of its limit, to which their errors are relative.
        const double size = std::max({std::abs(low), std::abs(high), k > 0 ? 1.0 : 1e-300});
        thresholds.push_back(std::max(least_jump * (high - low), 100 * noise * size));
    }
    return thresholds;
}

std::optional<std::size_t> jump_on_chord(const CubeProblem& problem, std::span<const double> from,
                                         std::span<const double> to, double noise) {
    double first = 0;
    double spacing = 1.0 / (chord_points - 1);
    Point thresholds;
    std::size_t quantity = 0;
    for (int zoom = 0; zoom < chord_zooms; ++zoom) {
        const Points found = sample_chord(problem, from, to, first, spacing);
        thresholds = zoom == 0 ? jump_thresholds(found, noise) : thresholds;
        double worst = 1;
        std::size_t interval = 0;
        for (std::size_t i = 1; i + 2 < chord_points; ++i) {
            for (std::size_t k = 0; k < thresholds.size(); ++k) {
                const auto rise = [&](std::size_t j) { return found[j + 1][k] - found[j][k]; };
                const double misfit = std::abs(rise(i) - (rise(i - 1) + rise(i + 1)) / 2);
                if (misfit > worst * thresholds[k]) {
                    worst = misfit / thresholds[k];
                    interval = i;
                    quantity = k;
                }
            }
        }
        if (interval == 0) {
            return std::nullopt;
        }
        // The new intervals reach one beyond each end of the old, so that all have neighbours.
        first += spacing * static_cast<double>(interval);
        spacing /= chord_points - 3;
        first -= spacing;
    }
    return quantity;
}

} // namespace

std::optional<std::size_t> find_jump(const CubeProblem& problem, const Points& from,
                                     const Points& to, double noise) {
    for (std::size_t i = 0; i < from.size(); ++i) {
        if (const auto quantity = jump_on_chord(problem, from[i], to[i], noise)) {
            return quantity;
        }
    }
    return std::nullopt;
}

} // namespace cordon::search
