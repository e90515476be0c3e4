// allot(doses, priority, S): a supply goes to the lowest priority first, and to ties in proportion
// to their pools. Cells of one priority are a tier.
//
// As an amount, it is a function of the moment. As a rate, all of it goes to the first tier that
// has people, which is the front. The tiers before that are served: they are empty, and take only
// what keeps them so. That is a sliding mode, as with a guard. Memory holds each cell's place in
// the queue, so the rates are smooth between the moments at which the front moves.
#pragma once

#include "models/compartments/dimensions.hpp"

#include <cordon/sdk/lanes.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cordon::compartments {

struct Allotment {
    /// The arrays that decide it.
    enum Input : std::uint8_t {
        supply,
        priority,
        pool,
        take,  ///< What a cell gets if its tier is served in full.
        level, ///< As a rate: the pool at which the front counts as empty.
        input_count
    };

    std::vector<Term> inputs; ///< Each spans all of `shape`.
    Axes shape;
    Axes along; ///< The dimensions whose cells share one supply.
};

/// An allotment as a rate.
struct Queue {
    enum Place : std::uint8_t { waiting, served, front };
    /// A tier is served only if that leaves this share of the supply, and stays so while any is
    /// left. The gap is far above rounding, so no switch undoes itself.
    static constexpr double margin = 1e-9;

    Allotment allotment;
    std::string path;
    std::size_t places;     ///< The first row of memory.
    std::size_t priorities; ///< The rows that hold those by which the places were given.
};

/// Works out one allotment for one lane, from the rows of its inputs.
class Allotter {
public:
    Allotter(const Allotment& allotment, const Dimensions& dimensions);

    /// The amounts. They are undefined if a priority is.
    void share(Rows<const double> inputs, Rows<double> out);
    /// Brings the places in memory up to date. True if that changed any.
    bool line_up(const Queue& queue, Rows<const double> inputs, Rows<double> memory);

private:
    /// Calls `visit(tier, supply)` for the tiers in turn, where `supply` is what is left of theirs.
    /// False if a priority is undefined.
    template <class Visit>
    bool for_each_tier(Rows<const double> inputs, Visit visit);
    double read(Rows<const double> inputs, Allotment::Input input, std::size_t cell) const {
        return inputs[input * order_.size() + cell];
    }
    double add_up(Rows<const double> inputs, Allotment::Input input,
                  std::span<const std::size_t> tier) const;

    std::size_t sharing_;            ///< How many cells share one supply.
    std::vector<std::size_t> order_; ///< The cells, supply by supply.
};

} // namespace cordon::compartments
