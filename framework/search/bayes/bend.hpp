// Straightens a curved ridge, so that a few normal components can describe it.
//
// Data fix some combinations of the values, such as a growth rate, and leave others loose. Take the
// sample's principal axes from the longest to the shortest. A point's place along a short axis is
// then nearly a function of its places along the longer ones, and subtracting that function makes
// the ridge straight. Such a map keeps volumes, and is inverted one axis at a time. It is a
// triangular transport map, as in Parno and Marzouk (2018), SIAM/ASA JUQ 6:645.
#pragma once

#include "search/bayes/target.hpp"

namespace cordon::search {

class Bend {
public:
    /// Changes nothing.
    Bend() = default;
    /// Each function is a polynomial of as many axes as best predict the independent `held_out`.
    Bend(std::span<const Particle> sample, std::span<const Particle> held_out);

    /// Both work in place.
    void straighten(std::span<double> point) const { shift(point, false); }
    void restore(std::span<double> point) const { shift(point, true); }
    Particles straightened(Particles particles) const;

private:
    void shift(std::span<double> point, bool restores) const;

    Point centre_;
    Points to_axes_{0};   ///< A row gives the place along an axis, in standard deviations.
    Points from_axes_{0}; ///< A row is the move for one such unit.
    std::vector<std::vector<double>> coefficients_; ///< For each axis, of the leading terms.
};

} // namespace cordon::search
