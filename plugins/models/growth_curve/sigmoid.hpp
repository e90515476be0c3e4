// A sum of Richards curves, one a wave, that share their shape:
//
//     C(t) = sum of size (1 + delta e)^(-1 / delta),  with e = exp(-rate (t - tau)).
//
// delta = 1 is the logistic curve, and the limit at delta = 0 is Gompertz's. Whatever delta is,
// a wave's own daily count peaks at tau.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace cordon::curves {

struct Sigmoid {
    double size;
    double rate;
    double tau;
};

/// One wave at one time.
struct SigmoidPoint {
    double e;
    double hazard; ///< e / (1 + delta e), the slope of log(share) in units of the rate.
    double depth;  ///< -log(share)
    double share;  ///< How much of the wave's size has been reached.

    /// The cap of 600 keeps e and delta e finite. A share under exp(-300) is taken as 0, so that
    /// its square does not underflow.
    SigmoidPoint(const Sigmoid& wave, double delta, double t)
        : e(std::exp(std::min(600.0, -wave.rate * (t - wave.tau)))), hazard(e / (1 + delta * e)),
          depth(delta > 0 ? std::log1p(delta * e) / delta : e),
          share(depth < 300 ? std::exp(-depth) : 0) {}

    /// The derivative of `share` by rate * (t - tau).
    double slope() const { return share * hazard; }

    /// The derivative of `share` by delta. Where delta e is small the closed form loses its digits
    /// to cancellation, and two terms of its series are good to 1e-8.
    double by_delta(double delta) const {
        if (share == 0) {
            return 0;
        }
        const double x = delta * e;
        return share * (x < 1e-4 ? e * e * (0.5 - 2 * x / 3) : (depth - hazard) / delta);
    }
};

struct GrowthCurve {
    std::vector<Sigmoid> waves{};
    double delta = 0;
};

/// A wave's running total and its first two derivatives.
struct Course {
    double total = 0;
    double daily = 0;
    double acceleration = 0;
};

inline Course course_of(const Sigmoid& wave, double delta, double t) {
    const SigmoidPoint point(wave, delta, t);
    const double daily = wave.size * wave.rate * point.slope();
    const double bend = point.share > 0 ? (point.e - 1) / (1 + delta * point.e) : 0;
    return {wave.size * point.share, daily, daily * wave.rate * bend};
}

} // namespace cordon::curves
