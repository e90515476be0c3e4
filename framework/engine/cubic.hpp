// The cubic through a value's two ends and slopes over one step, to guess where to step next.
#pragma once

#include <cmath>

namespace cordon {

class Cubic {
public:
    /// The slopes are per step, not per day.
    Cubic(double first, double first_slope, double last, double last_slope)
        : c0_(first), c1_(first_slope), c2_(3 * (last - first) - 2 * first_slope - last_slope),
          c3_(2 * (first - last) + first_slope + last_slope), last_(last) {}

    /// Where in the step, from 0 to 1, it rises through zero, given that it ends above zero.
    double root() const {
        double low = 0;
        double high = 1;
        double x = c0_ / (c0_ - last_);
        // Newton's method, which halves the bracket whenever it would leave it. Forty halvings
        // reach 1e-12, and after a move under 1e-5 Newton's error is about the square of that.
        for (int turn = 0; turn < 40; ++turn) {
            const double height = value(x);
            const double move = height / slope(x);
            low = height > 0 ? low : x;
            high = height > 0 ? x : high;
            x -= move;
            if (!(x >= low && x <= high)) {
                x = 0.5 * (low + high);
            } else if (std::abs(move) < 1e-5 && slope(x) > 0) {
                break;
            }
        }
        return x >= 0 && x <= 1 ? x : 0.5;
    }

    /// A root in or just beyond the step through which it rises, or -1 if none is found at once.
    /// It takes two Newton steps from the secant's root, and trusts them if the second is under 3%
    /// of the step. It has no branch, so that it vectorises.
    double near_root() const {
        double x = c0_ / (c0_ - last_);
        x -= value(x) / slope(x);
        const double rise = slope(x);
        const double move = value(x) / rise;
        return ((rise > 0) & (std::abs(move) < 3e-2)) ? x - move : -1;
    }

    /// Where it peaks, given that it starts rising and ends falling.
    double peak() const {
        const double x = c1_ / (std::sqrt(c2_ * c2_ - 3 * c3_ * c1_) - c2_);
        return x >= 0 && x <= 1 ? x : 0.5;
    }

private:
    double value(double x) const { return c0_ + x * (c1_ + x * (c2_ + x * c3_)); }
    double slope(double x) const { return c1_ + x * (2 * c2_ + x * (3 * c3_)); }

    double c0_, c1_, c2_, c3_, last_;
};

} // namespace cordon
