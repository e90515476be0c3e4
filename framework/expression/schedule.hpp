// Which terms a routine computes, and in what order.
#pragma once

#include "expression/graph.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace cordon {

/// Terms of one shape that work cell by cell are gathered into loops. A loop takes a block of cells
/// through all its terms, so a value that no other loop reads stays in the first-level cache.
class TermSchedule {
public:
    /// The terms in `known` count as leaves.
    TermSchedule(const Graph& graph, std::span<const Term> outputs, std::span<const Term> known);

    /// As in the graph, but with each product that only one term reads fused into that term.
    const Graph::Vertex& operator[](Term term) const { return entry(term).vertex; }
    /// How often the outputs and the scheduled terms read it.
    std::size_t uses(Term term) const { return entry(term).uses; }
    /// Whether it is read outside its own loop.
    bool escapes(Term term) const { return entry(term).last_read < entry(term).depth; }
    /// In the order to run. Each is a loop, or one sum, product, place or costly operation.
    const std::vector<std::vector<Term>>& steps() const { return steps_; }

private:
    struct Entry {
        Graph::Vertex vertex;
        std::size_t uses = 0;
        /// How many rounds before the last one it is computed, and is last read.
        std::size_t depth = 0;
        std::size_t last_read = SIZE_MAX;
    };

    Entry& entry(Term term) { return entries_[static_cast<std::size_t>(term)]; }
    const Entry& entry(Term term) const { return entries_[static_cast<std::size_t>(term)]; }
    void fuse(Graph::Vertex& vertex);
    void find_depths(const Graph& graph);
    void form_steps();

    std::vector<Entry> entries_;
    std::vector<std::vector<Term>> steps_;
};

} // namespace cordon
