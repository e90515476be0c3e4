// The values that `draw` gives to the uncertain inputs.
#pragma once

#include "search/points.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// Adds the drawn paths to `needs`. Throws InputError.
void declare_draws(const Uncertainty& uncertainty, Needs& needs);

struct Draws {
    std::vector<std::size_t> inputs;
    search::Points values{0}; ///< A row a draw.

    /// Appends `point` to `points`, with the values of one draw put in.
    void append_to(std::vector<double>& points, std::span<const double> point,
                   std::size_t draw) const;
    /// The same draws for the simulation `to`, without the inputs that it lacks.
    Draws carried_over(const Simulation& from, const Simulation& to) const;
};

/// Makes the draws once, so that every candidate and every row meets the same ones.
class Sampler {
public:
    /// Throws InputError.
    explicit Sampler(const StageSetup& setup);
    /// For draws that are made already.
    explicit Sampler(Draws draws) : own_(std::move(draws)) {}

    /// How many values a draw has.
    std::size_t size() const { return own_.inputs.size() + fitted_levels_.dimensions(); }
    bool uses_fit() const { return fitted_levels_.dimensions() > 0; }
    /// Those of the laws that the scenario writes out.
    const Draws& own() const { return own_; }
    /// Those, and the values of a fit.
    Draws with(const FittedLaw& fitted) const;
    /// The values at any levels between 0 and 1, which the first columns hold.
    Draws at(const search::Points& levels) const;

private:
    std::vector<Distribution> laws_;
    Draws own_;
    search::Points fitted_levels_{0};
};

} // namespace cordon
