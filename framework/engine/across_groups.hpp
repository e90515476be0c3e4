// The functions that combine groups, in signals and in metrics: sum(x), sum(x, age), mean(x, age),
// min(x, age) and max(x, age). Each computes x for every group by itself.
#pragma once

#include "engine/groups.hpp"
#include "expression/graph.hpp"
#include "expression/syntax.hpp"

#include <functional>
#include <optional>

namespace cordon {

struct AcrossGroups {
    const Dimensions& dimensions;
    Graph& graph;
    /// The dimensions that a name leaves open outside any group, or nothing if it is unknown.
    std::function<std::optional<Axes>(const Syntax& name)> axes_of_name;
    std::function<Term(const Syntax& part, const Group& group)> translate;
    /// Optional: a quicker way to the total of a name along the dimensions that `group` lacks.
    std::function<Term(const Syntax& name, const Group& group)> total{};

    /// Nothing if `call` is another function.
    std::optional<Term> operator()(const Expression& expression, const Syntax& call,
                                   const Group& around) const;

private:
    /// The dimensions that a call combines, or nothing if it is another function.
    std::optional<Axes> combined_by(const Syntax& call) const;
    Axes axes_of(const Syntax& part) const;
};

} // namespace cordon
