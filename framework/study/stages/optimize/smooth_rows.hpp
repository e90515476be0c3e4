// The objective and the constraints as a vector of signed gaps, of which slopes can be taken.
#pragma once

#include "expression/graph.hpp"
#include "expression/routine.hpp"
#include "search/gradient/smooth_problem.hpp"
#include "study/stages/optimize/peak_stretches.hpp"

namespace cordon {

/// Each comparison that must hold is one constraint of the layout, with a row for each stretch of
/// its peak. Comparisons that are joined by `or` are one together.
struct SmoothRows {
    /// `headings` are those of the rows that are read, and `objective` is among them.
    SmoothRows(const Variant& scenario, const PeakStretches& stretches,
               std::span<const Heading> headings, std::size_t objective);

    struct Comparison {
        std::string text;
        bool has_unit; ///< Its gap is in the unit of its sides, so that it can have a price.
    };

    /// Gives the layout's rows, in the units of the comparisons. Then for each come its limit, and
    /// the size of its two sides together.
    Routine routine() const { return {graph, outputs}; }

    search::RowLayout layout;
    std::vector<Comparison> comparisons;
    Graph graph;
    std::vector<Term> outputs;
};

} // namespace cordon
