// Local regression as R's loess() computes it by default, for a series on consecutive days:
// degree 2, tricube weights, no robustness passes, and an interpolated surface.
// Cleveland and Grosse (1991), Computational methods for local regression.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace cordon::curves {

/// A parabola needs three days with weight, and the window's two outermost may have none.
inline constexpr double shortest_loess_window = 5;

namespace detail {

struct Vertex {
    double x;
    double value = 0;
    double slope = 0;
};

/// Weighted least squares of a parabola around `x`, over the `window` nearest days.
inline Vertex local_fit(std::span<const double> y, double x, std::size_t window) {
    const auto days = static_cast<double>(window);
    const double first =
        std::clamp(std::floor(x - (days - 1) / 2), 0.0, static_cast<double>(y.size()) - days);
    const double radius = std::max(x - first, first + days - 1 - x);
    std::array<double, 5> m{}; // Sums of w u^k, with u the distance in radii.
    std::array<double, 3> b{}; // Sums of w u^k y.
    for (auto day = static_cast<std::size_t>(first), end = day + window; day < end; ++day) {
        const double u = (static_cast<double>(day) - x) / radius;
        const double cube = 1 - std::abs(u * u * u);
        double term = cube * cube * cube;
        for (std::size_t k = 0; k < m.size(); ++k, term *= u) {
            m[k] += term;
            if (k < b.size()) {
                b[k] += term * y[day];
            }
        }
    }
    // Eliminating the quadratic term leaves two normal equations.
    const double a00 = m[0] - m[2] * m[2] / m[4];
    const double a01 = m[1] - m[2] * m[3] / m[4];
    const double a11 = m[2] - m[3] * m[3] / m[4];
    const double c0 = b[0] - m[2] * b[2] / m[4];
    const double c1 = b[1] - m[3] * b[2] / m[4];
    const double determinant = a00 * a11 - a01 * a01;
    return {x, (c0 * a11 - c1 * a01) / determinant, (c1 * a00 - c0 * a01) / determinant / radius};
}

/// Halves the days `first` to `last` until no cell has more than `most`, and lists the cuts.
inline void cut_cells(std::size_t first, std::size_t last, std::size_t most,
                      std::vector<double>& cuts) {
    if (last - first < most) {
        return;
    }
    const std::size_t middle = (first + last) / 2;
    cut_cells(first, middle, most, cuts);
    cuts.push_back(static_cast<double>(middle));
    cut_cells(middle + 1, last, most, cuts);
}

inline double hermite(const Vertex& left, const Vertex& right, double x) {
    const double width = right.x - left.x;
    const double u = (x - left.x) / width;
    const double v = 1 - u;
    return v * v * ((1 + 2 * u) * left.value + u * width * left.slope) +
           u * u * ((1 + 2 * v) * right.value - v * width * right.slope);
}

} // namespace detail

/// How many days enter each local fit. The 1e-5 keeps rounding from losing one.
inline double loess_window(std::size_t days, double span) {
    return std::floor(static_cast<double>(days) * span + 1e-5);
}

/// `span` is at most 1, and gives a window of at least `shortest_loess_window` days.
inline std::vector<double> loess(std::span<const double> y, double span) {
    const auto days = static_cast<double>(y.size());
    const auto window = static_cast<std::size_t>(loess_window(y.size(), span));
    // As in R, a cell holds at most a fifth of a window, and the box is 0.5% wider on each side.
    const auto cell = static_cast<std::size_t>(std::max(1.0, std::floor(days * (span * 0.2))));
    const double margin = 0.005 * (days - 1);

    std::vector<double> cuts{-margin};
    detail::cut_cells(0, y.size() - 1, cell, cuts);
    cuts.push_back(days - 1 + margin);

    std::vector<double> smooth;
    detail::Vertex left = detail::local_fit(y, cuts.front(), window);
    for (const double cut : std::span(cuts).subspan(1)) {
        const detail::Vertex right = detail::local_fit(y, cut, window);
        while (smooth.size() < y.size() && static_cast<double>(smooth.size()) <= cut) {
            smooth.push_back(detail::hermite(left, right, static_cast<double>(smooth.size())));
        }
        left = right;
    }
    return smooth;
}

} // namespace cordon::curves
