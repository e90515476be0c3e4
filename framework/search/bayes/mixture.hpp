// The proposal of the chains: a mixture of Student's t distributions that is close to the target.
// Several components follow a curved ridge as well as they cover separate modes.
#pragma once

#include "search/bayes/bend.hpp"
#include "search/random.hpp"

namespace cordon::search {

/// A weighted normal distribution.
struct Bump {
    double log_weight = 0;
    Point mean{};
    /// The lower Cholesky factor of the covariance, column by column.
    std::vector<double> factor{};

    /// Of the normal density at the mean, less the weight.
    double log_height() const;
    /// Sets `whitened` to a point's offset from the mean in the factor's units, and returns its
    /// squared length.
    double whiten(std::span<const double> point, std::span<double> whitened) const;
};

/// Normal components of a sample, found by splitting them in two for as long as that describes an
/// independent sample better, and refined by expectation-maximisation. The weights sum to 1.
/// Particles are correlated and repeated, so criteria that count them would allow far too many.
std::vector<Bump> fit_bumps(std::span<const Particle> sample, std::span<const Particle> held_out);
/// The same components, refined on another sample.
std::vector<Bump> refit_bumps(std::vector<Bump> bumps, std::span<const Particle> sample);

class Mixture {
public:
    /// Each bump becomes a t distribution of about its shape. The weights need not sum to 1.
    /// `bumps` describe straightened points, and `unbent` points as they are.
    Mixture(Bend bend, std::vector<Bump> bumps, std::span<const Bump> unbent = {});

    /// A point's density, with the parts of it that the components give.
    struct Density {
        double log = 0;
        std::vector<double> shares{};
        Point straight{};
        Point scratch{};
    };
    void measure(std::span<const double> point, Density& density) const;

    void draw(Random& random, std::span<double> point) const;
    /// A step from a point that has been measured. A `size` near 0 makes it a short random walk,
    /// and 1 a fresh draw from one component. The step is reversible with respect to the mixture,
    /// so it is accepted by the same ratio as a draw. It is the t-preconditioned Crank-Nicolson
    /// step of Grumitt, Karamanis and Seljak (2024), in a component chosen by its share.
    void step(Random& random, std::span<const double> from, const Density& density, double size,
              std::span<double> to) const;

private:
    Bend bend_;
    std::vector<Bump> bumps_;
    std::size_t bent_; ///< How many of them, from the first.
    double freedom_;
    std::vector<double> weights_;
    std::vector<double> log_peaks_; ///< Each component's weighted density at its mean.
};

} // namespace cordon::search
