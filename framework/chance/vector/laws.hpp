// The binomial and Poisson laws, as the two methods of draw.hpp need them.
//
// Both are given by a size n and a chance p of at most a half; a Poisson has the mean n and p = 1.
// Large means are drawn by transformed rejection, with the constants of Hörmann (1993): BTRS in
// "The generation of binomial random variates", and PTRS in "The transformed rejection method for
// generating Poisson random variables". Both hold from a mean of 10.
#pragma once

#include "chance/vector/functions.hpp"

namespace cordon::chance {
namespace {

struct Candidate {
    Vector k;
    /// The height of a uniform point under the hat, as a fraction, to save a division.
    Vector top;
    Vector bottom;
    Mask sure; ///< It lies in the box that is wholly under the law.
};

/// Successive chances have the ratio P(k) / P(k - 1) = slope / k - offset.
struct Recurrence {
    Vector slope;
    Vector offset;
};

struct Binomial {
    CORDON_VECTOR static Recurrence recurrence(Vector n, Vector p) {
        const Vector odds = p / (1 - p);
        return {odds * (n + 1), odds};
    }
    CORDON_VECTOR static Vector largest(Vector n) { return n; }

    CORDON_VECTOR static Candidate propose(Vector n, Vector p, Uniforms random) {
        const Vector mean = n * p;
        const Vector sd = root(mean * (1 - p));
        const Vector b = 1.15 + 2.53 * sd;
        const Vector a = -0.0873 + 0.0248 * b + 0.01 * p;
        const Vector u = random.u - 0.5;
        const Vector edge = 0.5 - magnitude(u);
        const Vector square = edge * edge;
        return {nearest((2 * a / edge + b) * u + mean), random.v * (2.83 * b + 5.1) * sd * square,
                b * (a + b * square),
                static_cast<Mask>(less(all(0.07), edge) & less(random.v * b, 0.92 * b - 4.2))};
    }

    /// Compares the height with P(k) / P(mode). Each logarithm is of a ratio near 1, so no large
    /// terms cancel however large n is.
    CORDON_VECTOR static Mask accepts(Vector n, Vector p, Vector k, Vector top, Vector bottom) {
        const Vector m = nearest((n + 1) * p - 0.5);
        const Vector m1 = m + 1;
        const Vector m2 = n - m + 1;
        const Vector k1 = k + 1;
        const Vector k2 = n - k + 1;
        const Vector over_m = 1 / (m1 * m2);
        const Vector over_k = 1 / (k1 * k2);
        const Vector errors =
            (stirling_error(m, over_m * m2) + stirling_error(n - m, over_m * m1)) -
            (stirling_error(k, over_k * k2) + stirling_error(n - k, over_k * k1));
        const Vector bound = ((m + 0.5) * log_ratio(m1, k1) + (m2 - 0.5) * log_ratio(m2, k2)) +
                             ((k - m) * log_ratio(p * k2, (1 - p) * k1) + errors);
        return less(all(0), k1) & less(all(0), k2) & less(log_ratio(top, bottom), bound);
    }
};

struct Poisson {
    CORDON_VECTOR static Recurrence recurrence(Vector mean, Vector /*p*/) { return {mean, all(0)}; }
    CORDON_VECTOR static Vector largest(Vector /*mean*/) { return all(0x1p52); }

    CORDON_VECTOR static Candidate propose(Vector mean, Vector /*p*/, Uniforms random) {
        const Vector b = 0.931 + 2.53 * root(mean);
        const Vector a = -0.059 + 0.02483 * b;
        const Vector u = random.u - 0.5;
        const Vector edge = 0.5 - magnitude(u);
        const Vector square = edge * edge;
        return {nearest((2 * a / edge + b) * u + (mean - 0.07)),
                random.v * (1.1239 * (b - 3.4) + 1.1328) * square, (b - 3.4) * (a + b * square),
                static_cast<Mask>(less(all(0.07), edge) &
                                  less(random.v * (b - 2), 0.9277 * (b - 2) - 3.6224))};
    }

    /// Compares the height with P(k).
    CORDON_VECTOR static Mask accepts(Vector mean, Vector /*p*/, Vector k, Vector top,
                                      Vector bottom) {
        constexpr double two_pi = 6.283185307179586;
        const Vector k1 = k + 1;
        const Vector bound = (k * log_ratio(mean, k1) + (k1 - mean)) - stirling_error(k, 1 / k1);
        return less(all(0), k1) & less(log_ratio(top * root(two_pi * k1), bottom), bound);
    }
};

} // namespace
} // namespace cordon::chance
