// The tables that compare strategies, known by their columns and by what those say they are about.
#pragma once

#include "report/plot/columns.hpp"
#include "study/result.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cordon::report {

/// What all three kinds have.
struct ComparisonView {
    const Table* table = nullptr;
    Columns names{};             ///< Of a row's strategy, or of its drawn value.
    std::vector<Group> groups{}; ///< Those of the analysis's `by`, each a decision of its own.
    const Column* willingness = nullptr; ///< Null where there is one goal, and in a frontier.

    std::string name(std::size_t row) const { return label_of(names, row); }
    /// The rows of a group, for each willingness to pay in turn.
    std::vector<Group> by_willingness(const Group& group) const;
};

/// `icer` is about `status`, and the two increments are about the cost and the effect.
struct FrontierView : ComparisonView {
    const Column* status;
    const Column* ratio;
    const Column* cost;
    const Column* effect;

    /// Those of a group that have this status, by cost.
    Rows with_status(const Group& group, std::string_view wanted) const;
};

/// `probability_best` and `best` are about `expected`.
struct DecisionView : ComparisonView {
    const Column* expected;
    const Column* probability;
    const Column* loss;
    const Column* evpi;
    const Column* best;

    std::size_t best_of(const Rows& rows) const;
};

/// `evppi` is about `path`.
struct InformationView : ComparisonView {
    const Column* evppi;
    const Column* evpi;

    std::size_t greatest(const Rows& rows) const;
};

/// Each draw's increments over the first strategy.
struct PlaneView : ComparisonView {
    const Column* cost;
    const Column* effect;
};

/// A decision with the two tables that may come beside it, as NAME_curves and NAME_plane.
struct Decision {
    DecisionView asked;
    std::optional<DecisionView> curves;
    std::optional<PlaneView> plane;
};

/// A table that only inherits such columns from its input is none of these: it may lack strategies.
struct Comparisons {
    explicit Comparisons(const Result& result);

    std::vector<Decision> decisions;
    std::vector<FrontierView> frontiers;
    std::vector<InformationView> information;
};

} // namespace cordon::report
