#include "exponential_fit.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cordon::curves {
namespace {

/// Sums over the days, with e = exp(r (t - anchor)). The anchor is the end at which the curve is
/// highest, so that nothing overflows. For a given r the best c0 is known, which leaves a search
/// in one dimension.
struct Sums {
    double anchor = 0;
    double ye = 0;
    double yet = 0;
    double ee = 0;
    double eet = 0;
    double eett = 0;

    Sums(std::span<const double> y, double r)
        : anchor(r > 0 ? static_cast<double>(y.size() - 1) : 0) {
        for (std::size_t day = 0; day < y.size(); ++day) {
            if (!std::isnan(y[day])) {
                const double t = static_cast<double>(day) - anchor;
                const double e = std::exp(r * t);
                ye += y[day] * e;
                yet += y[day] * e * t;
                ee += e * e;
                eet += e * e * t;
                eett += e * e * t * t;
            }
        }
    }

    double scale() const { return ye / ee; }
    /// Grows as the residual sum of squares falls.
    double merit() const { return ye / std::sqrt(ee); }
    bool improves_with_r() const { return yet > scale() * eet; }
};

} // namespace

std::optional<ExponentialFit> fit_exponential(std::span<const double> counts) {
    // A scan, finest near zero, brackets the best of what may be several minima.
    constexpr int steps = 60;
    constexpr double steepest = 3;
    const auto days = static_cast<double>(counts.size());
    const auto rate = [&](int step) {
        return std::sinh(std::asinh(steepest * days) * step / steps) / days;
    };
    int best = -steps;
    double best_merit = 0;
    for (int step = -steps; step <= steps; ++step) {
        if (const double merit = Sums(counts, rate(step)).merit(); merit > best_merit) {
            best = step;
            best_merit = merit;
        }
    }
    if (std::abs(best) == steps) {
        return std::nullopt;
    }
    double low = rate(best - 1);
    double high = rate(best + 1);
    for (int halving = 0; halving < 52; ++halving) {
        const double middle = (low + high) / 2;
        (Sums(counts, middle).improves_with_r() ? low : high) = middle;
    }

    const double r = std::abs(low) < 1e-14 ? 0 : low;
    const Sums sums(counts, r);
    const Sums flat(counts, 0);
    double rss = 0;
    double spread = 0;
    for (std::size_t day = 0; day < counts.size(); ++day) {
        if (!std::isnan(counts[day])) {
            const double t = static_cast<double>(day) - sums.anchor;
            rss += std::pow(counts[day] - sums.scale() * std::exp(r * t), 2);
            spread += std::pow(counts[day] - flat.scale(), 2);
        }
    }
    // The element of RSS / (n - 2) (J'J)^-1 that belongs to r.
    const double information =
        sums.scale() * sums.scale() * (sums.eett - sums.eet * sums.eet / sums.ee);
    return ExponentialFit{sums.scale() * std::exp(-r * sums.anchor), r,
                          std::sqrt(rss / (flat.ee - 2) / information),
                          spread > 0 ? 1 - rss / spread : 1};
}

} // namespace cordon::curves
