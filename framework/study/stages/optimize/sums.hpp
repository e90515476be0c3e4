// Values of a search that must add up to a number.
//
// The search leaves out one value of each sum, which takes what the others leave. If that is
// outside its bounds, the candidate breaks a constraint, by more the further outside it is.
#pragma once

#include "search/trust.hpp"
#include "study/stages/bounds.hpp"

namespace cordon {

class Sums {
public:
    /// Throws InputError.
    Sums(std::span<const FixedSum> sums, const Bounds& bounds, const Simulation& simulation);

    /// Those of the bounds, with each value that is left out held fixed.
    const std::vector<search::Range>& searched() const { return searched_; }
    /// Puts in the values that are left out. Returns by how much the candidate misses the sums.
    double complete(std::span<double> candidate) const;
    /// Takes a sum's rounding error out of the value that is farthest from its bounds.
    void balance(search::Point& values) const;
    /// A candidate near `values` that meets the bounds and the sums.
    search::Point nearby(search::Point values) const;
    /// Gives the values that are left out of a complete `optimum` their part of the diagnostics.
    void extend(search::Trust& trust, const search::Point& optimum) const;

    struct Sum {
        std::vector<std::size_t> searched; ///< Indices among the bounds, as is the next.
        std::size_t remainder;
        double total;
        std::string text; ///< As a constraint.

        /// By how much the values exceed the total.
        double excess(std::span<const double> values) const;
    };
    const std::vector<Sum>& all() const { return sums_; }

private:
    std::vector<search::Range> ranges_;
    std::vector<search::Range> searched_;
    std::vector<Sum> sums_;
};

} // namespace cordon
