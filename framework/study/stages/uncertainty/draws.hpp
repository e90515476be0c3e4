// The values that `draw` gives to the uncertain inputs.
#pragma once

#include "search/points.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// Adds the drawn paths to `needs`. Throws InputError.
void declare_draws(const Uncertainty& uncertainty, Needs& needs);

/// A law whose numbers are expressions, so that its draws differ from point to point.
struct FollowingLaw {
    std::size_t input;
    Distribution law;
    PointFormulas numbers;
};

struct Draws {
    std::vector<std::size_t> inputs;
    /// A row a draw. For the input of a following law, it holds the level between 0 and 1.
    search::Points values{0};
    /// Each comes after those whose inputs it reads.
    std::vector<FollowingLaw> following{};
    /// The draws are numbered on from this. A stochastic run has an input that takes the number.
    double first_number = 1;
    std::optional<std::size_t> replicate_input{};
    Origins origins{}; ///< The filtered states from which they start, if any.

    struct Runs {
        std::vector<double> points{};
        std::map<std::size_t, std::string> faults{}; ///< By run, where a law gave no value.
        std::set<std::string> warnings{};
    };
    /// Of each of `points` under every draw, the draws changing fastest, `count` runs from `first`.
    Runs runs(std::span<const double> points, std::size_t width, std::size_t first,
              std::size_t count) const;
    /// The values that the draws have at one point, with no law left that follows.
    Draws fixed_at(std::span<const double> point) const;
    /// Fixed draws for the simulation `to`, without the inputs that it lacks.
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
    /// Those of the laws that the scenario writes out, and of its table.
    const Draws& own() const { return own_; }
    /// Those, and the values of a fit.
    Draws with(const FittedLaw& fitted) const;
    /// The values of the laws at any levels between 0 and 1, which the first columns hold.
    Draws at(const search::Points& levels) const;

private:
    void follow(const StageSetup& setup);

    std::vector<Distribution> laws_;
    Draws own_;
    search::Points fitted_levels_{0};
};

} // namespace cordon
