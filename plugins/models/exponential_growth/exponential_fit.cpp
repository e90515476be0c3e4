#include "exponential_fit.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cordon::curves {
namespace {

/// The sum of exp(r (t - anchor)) over a report's days, and the mean of t - anchor by that weight.
struct Term {
    double e = 0;
    double t = 0;

    Term(const Report& report, double r, double anchor) {
        const double last = static_cast<double>(report.last) - anchor;
        double moment = 0;
        for (std::size_t back = 0; back < report.days; ++back) {
            const double own = std::exp(r * (last - static_cast<double>(back)));
            e += own;
            moment += own * static_cast<double>(back);
        }
        t = last - (e > 0 ? moment / e : 0);
    }
};

/// Sums of the products of y, e and t over the reports. The anchor is the end at which the curve is
/// highest, so that nothing overflows. For a given r the best c0 is known, which leaves a search
/// in one dimension.
struct Sums {
    double anchor = 0;
    double ye = 0;
    double yet = 0;
    double ee = 0;
    double eet = 0;
    double eett = 0;

    Sums(std::span<const Report> reports, double r)
        : anchor(r > 0 ? static_cast<double>(reports.back().last) : 0) {
        for (const Report& report : reports) {
            const auto [e, t] = Term(report, r, anchor);
            ye += report.value * e;
            yet += report.value * e * t;
            ee += e * e;
            eet += e * e * t;
            eett += e * e * t * t;
        }
    }

    double scale() const { return ye / ee; }
    /// The residual sum of squares is the sum of y^2 less the square of this.
    double explained() const { return ye / std::sqrt(ee); }
    bool improves_with_r() const { return yet > scale() * eet; }
};

} // namespace

std::optional<ExponentialFit> fit_exponential(std::span<const Report> reports) {
    // A scan, finest near zero, brackets the best of what may be several minima. Its ends
    // are a change of exp(3), or twentyfold, in a day.
    constexpr int steps = 60;
    constexpr double steepest = 3;
    const auto days = static_cast<double>(reports.back().last + 1);
    const auto rate = [&](int step) {
        return std::sinh(std::asinh(steepest * days) * step / steps) / days;
    };
    int best = -steps;
    double most_explained = 0;
    for (int step = -steps; step <= steps; ++step) {
        if (const double explained = Sums(reports, rate(step)).explained();
            explained > most_explained) {
            best = step;
            most_explained = explained;
        }
    }
    if (std::abs(best) == steps) {
        return std::nullopt;
    }
    double low = rate(best - 1);
    double high = rate(best + 1);
    // Bisection on the sign of the slope, with a halving for each bit of a double.
    for (int halving = 0; halving < 52; ++halving) {
        const double middle = (low + high) / 2;
        (Sums(reports, middle).improves_with_r() ? low : high) = middle;
    }

    // Flat counts leave only rounding in r, which must not become a doubling time.
    const double r = std::abs(low) < 1e-14 ? 0 : low;
    const Sums sums(reports, r);
    const Sums flat(reports, 0);
    double rss = 0;
    double spread = 0;
    for (const Report& report : reports) {
        rss += std::pow(report.value - sums.scale() * Term(report, r, sums.anchor).e, 2);
        spread += std::pow(report.value - flat.scale() * static_cast<double>(report.days), 2);
    }
    // The element of RSS / (n - 2) (J'J)^-1 that belongs to r.
    const double information =
        sums.scale() * sums.scale() * (sums.eett - sums.eet * sums.eet / sums.ee);
    return ExponentialFit{sums.scale() * std::exp(-r * sums.anchor), r,
                          std::sqrt(rss / static_cast<double>(reports.size() - 2) / information),
                          spread > 0 ? 1 - rss / spread : 1};
}

double fitted_count(const ExponentialFit& fit, const Report& report) {
    return fit.c0 * Term(report, fit.r, 0).e;
}

} // namespace cordon::curves
