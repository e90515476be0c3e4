// What the slopes at an optimum tell: the prices of its constraints, and its ties.
#pragma once

#include "search/gradient/multipliers.hpp"
#include "search/gradient/reformulation.hpp"
#include "search/trust.hpp"

#include <optional>

namespace cordon::search {

struct ShadowPrice {
    bool binds = false;
    /// What the objective falls by, for each unit by which the constraint's rows may be higher.
    double gain = 0;
};

class SmoothOptimum {
public:
    /// `point` is feasible, and may come from any search. `problem` must outlive this. Below, a
    /// change of `slack` in the objective is negligible.
    SmoothOptimum(const SmoothProblem& problem, const Point& point);

    /// The objective's, along each value's share of its range.
    Point slopes() const;

    /// Whether the slopes balance, so that they promise no gain. At a corner or a jump they do not.
    bool is_stationary(double slack) const { return is_balanced(multipliers_, slack); }

    /// Whether anything jumps within a twentieth of the ranges. Slopes then give no prices: between
    /// two jumps, as on one day of a daily model, all seems flat and no constraint seems to bind.
    bool jumps_nearby() const;

    /// One for each constraint. None if the slopes do not balance, or differ on the two sides.
    std::optional<std::vector<ShadowPrice>> shadow_prices(double slack) const;

    /// For where the slopes give none: moves each binding limit a little both ways, and descends
    /// again. None if the two ways disagree.
    std::optional<std::vector<ShadowPrice>> measured_prices(double slack) const;

    /// How far each value can move at next to no cost. All are tried alone. Letting the others make
    /// up for one takes a descent, so of many values only the likeliest move gets that.
    std::vector<Trust::Value> ties(double slack) const;

private:
    struct Walk;

    bool is_balanced(const Multipliers& multipliers, double slack) const;
    bool is_tie(std::span<const double> rows, double slack) const;
    std::vector<ShadowPrice> prices_from(const Multipliers& multipliers) const;
    /// Whether the other constraints would hold the optimum where it is without this one.
    bool is_redundant(const RowLayout::Constraint& constraint) const;
    void walk_alone(std::vector<Walk>& walks, double slack) const;
    void walk_with_others(Walk& walk, double slack) const;

    const SmoothProblem& problem_;
    FreeValues free_;
    Extended single_; ///< With an objective of one row.
    Linearization line_;
    Multipliers multipliers_;
};

} // namespace cordon::search
