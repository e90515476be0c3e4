// The conditions under `subject_to`, as one number that says how far a row is from meeting them.
#pragma once

#include "expression/graph.hpp"
#include "expression/routine.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// Adds to `needs` the metrics that the conditions use. Throws InputError.
void declare_constraints(const Variant& scenario, Needs& needs);

/// A condition is worked out from a row's columns. So under uncertainty a name or a reduction over
/// time stands for its mean, and a quantile is a name like any other.
class Constraints {
public:
    /// `headings` are those of the rows. Throws InputError.
    Constraints(const Variant& scenario, std::span<const Heading> headings);

    bool empty() const { return conditions_.empty(); }

    /// Gives each row's violation: 0 if all conditions hold, NaN if one is undefined. Each failing
    /// comparison adds its gap as a share of its limit, so that none outweighs another by its unit.
    Routine violation() const { return {graph_, std::span(&total_, 1)}; }

    /// The conditions that a row does not meet, with the values that it has.
    std::string describe_unmet(std::span<const double> row) const {
        return describe_unmet(row, row);
    }
    /// Those that `judged` does not meet, with the values of `row`.
    std::string describe_unmet(std::span<const double> judged, std::span<const double> row) const;
    /// Whether any condition reads this column of a row.
    bool reads(std::size_t column) const;

private:
    struct Condition {
        std::string text;
        Term violation;
        std::map<std::string, std::size_t> columns; ///< Those that it reads, as it writes them.
    };

    Graph graph_;
    std::vector<Condition> conditions_;
    Term total_;
};

} // namespace cordon
