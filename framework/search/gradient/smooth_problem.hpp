// A bounded problem whose objective and constraints have slopes.
#pragma once

#include "search/problem.hpp"

namespace cordon::search {

/// What a run gives: the objective's rows, and then those of each constraint.
///
/// The largest of several smooth values has a corner where two are equal, which is where optima
/// lie. So such a quantity is given as those several rows, and stands for the largest of them.
struct RowLayout {
    struct Constraint {
        std::size_t first;
        std::size_t count = 1;
        bool is_equality = false; ///< Its one row must be 0. Otherwise all must be 0 or less.
        double weight = 1;        ///< Of its excess, where not all constraints can be met.
    };

    std::size_t objective_rows = 1;
    std::vector<Constraint> constraints{};

    std::size_t size() const {
        return constraints.empty() ? objective_rows
                                   : constraints.back().first + constraints.back().count;
    }
    void add(std::size_t count, bool is_equality, double weight = 1) {
        constraints.push_back({size(), count, is_equality, weight});
    }

    double objective(std::span<const double> rows) const {
        return std::ranges::max(rows.first(objective_rows));
    }
    /// Above 0 if the constraint is broken.
    static double excess(const Constraint& constraint, std::span<const double> rows) {
        return constraint.is_equality
                   ? std::abs(rows[constraint.first])
                   : std::ranges::max(rows.subspan(constraint.first, constraint.count));
    }
};

struct SmoothProblem {
    std::vector<Range> ranges;
    /// A constraint's rows should be shares of its limit, so that tolerances suit them all.
    RowLayout layout;
    /// The rows of each point, which are all NaN if it fails. Exceptions pass through the search.
    std::function<Points(const Points& points)> evaluate;
    /// Lists of values that trace a curve, in order, so that neighbours have like effects.
    std::vector<std::vector<std::size_t>> curves{};
    /// The relative error of a row, as an adaptive solver leaves it.
    double noise = 1e-8;
};

} // namespace cordon::search
