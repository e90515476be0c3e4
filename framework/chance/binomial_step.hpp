// One step of a chain binomial, for a batch of runs.
//
// From each compartment leaves a binomial number, by the sum of its exits' hazards. Further
// binomials share them among the exits, one exit at a time, which makes a multinomial: the law does
// not depend on the order of the exits. Arrivals from outside are Poisson.
//
// The draws of all compartments and lanes lie in one array, so a single lane of a large model fills
// the vectors as well as many lanes of a small one.
#pragma once

#include "chance/rows.hpp"
#include "chance/streams.hpp"

namespace cordon::chance {

class BinomialStep {
public:
    /// With `daily`, a rate is the mean number who move in the step, and not a hazard times a size.
    /// The network must outlive it.
    BinomialStep(const Network& network, std::size_t lanes, std::uint32_t instruction_set,
                 std::uint64_t seed, bool daily = false);

    void reseed(std::uint64_t seed) { seed_ = seed; }

    /// A row each.
    struct Steps {
        const double* length; ///< In days. With 0, nobody moves.
        const double* number; ///< The step's place on its grid, from 0 to below 2^32.
        const double* part;   ///< How many switches have cut it so far; see `most_parts`.
    };

    /// Takes in the rates, and changes no state. False if a rate or a size may be unsound in some
    /// lane; `move` is safe all the same, but that lane's result means nothing.
    bool prepare(const Crowd& crowd, const Steps& steps);
    /// Moves the people, and accrues the counters and the steady flows.
    void move(const Crowd& crowd, const Steps& steps);

    /// A step is coarse for a compartment if its hazard times the step is above this. Its people
    /// then stay a tenth longer than they should.
    static constexpr double coarse = 0.2;
    /// Adds those who left a compartment in the last `move` to a row, and those who did so in a
    /// coarse step to another.
    void tally(double* all, double* in_coarse_steps) const;

private:
    /// The exits that have the same place among their compartments'. Compartments are sorted by
    /// their number of exits, so those of a round are the first of `sources_`.
    struct Round {
        std::vector<std::size_t> flows;
        LaneArray rate;
        LaneArray tail; ///< The rate of this exit and the later ones.
    };

    template <class Count>
    std::uint64_t gather_rates(const Crowd& crowd, Count lanes);
    template <class Count>
    std::uint64_t find_hazards(const Crowd& crowd, const Steps& steps, Count lanes);
    template <class Count>
    void share_among_exits(Count lanes, const double* step_numbers);
    template <class Count>
    void apply(const Crowd& crowd, const Steps& steps, Count lanes);
    template <class Count>
    Counters counters(Purpose purpose, std::size_t first, std::size_t rows,
                      const double* step_numbers, Count lanes);
    const double* population_of(const Crowd& crowd) const {
        return crowd.population != nullptr ? crowd.population : ones_.data();
    }

    const Network& network_;
    std::size_t lanes_;
    std::uint32_t instruction_set_;
    const Samplers& samplers_;
    std::uint64_t seed_;
    bool daily_;
    std::vector<std::size_t> sources_;
    std::vector<Round> rounds_;
    std::vector<std::size_t> arrivals_;
    // A row for each of `sources_`. In a daily model, `hazard_` holds the mean number who stay.
    LaneArray size_, hazard_, leaving_, unassigned_;
    LaneArray means_; ///< A row for each of `arrivals_`.
    LaneArray drawn_; ///< What a sampler has just given.
    LaneArray moved_; ///< A row for each flow, in people.
    LaneArray change_, ones_;
    WordArray streams_, positions_;
};

} // namespace cordon::chance
