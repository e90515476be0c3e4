// Draws from the gamma distribution. Boost's take a tangent for each trial, and are slower.
#pragma once

#include "search/random.hpp"

#include <cmath>

namespace cordon::search {

/// Of scale 1: Marsaglia and Tsang (2000), ACM TOMS 26:363.
inline double draw_gamma(Random& random, double shape) {
    if (shape < 1) {
        const double factor = std::pow(1 - random.uniform(), 1 / shape);
        return factor * draw_gamma(random, shape + 1);
    }
    const double d = shape - 1.0 / 3;
    const double scale = std::sqrt(9 * d);
    while (true) {
        const double x = random.normal();
        const double root = 1 + x / scale;
        if (root <= 0) {
            continue;
        }
        const double v = root * root * root;
        const double u = 1 - random.uniform();
        // The first test is the paper's squeeze, which spares most trials the logarithms.
        if (u < 1 - 0.0331 * x * x * x * x || std::log(u) < x * x / 2 + d * (1 - v + std::log(v))) {
            return d * v;
        }
    }
}

} // namespace cordon::search
