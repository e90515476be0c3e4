#include "expression/schedule.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace cordon {
namespace {

/// Whether a block of its cells needs only the same block of its operands.
bool works_in_loop(Operation operation) {
    return operation >= Operation::copy && !is_costly(operation);
}

/// Whether it can give any block of its cells by itself.
bool fits_loop(Operation operation) {
    return works_in_loop(operation) || operation == Operation::spread ||
           operation == Operation::pick;
}

} // namespace

TermSchedule::TermSchedule(const Graph& graph, std::span<const Term> outputs,
                           std::span<const Term> known) {
    const auto count = static_cast<Term>(graph.size());
    entries_.reserve(graph.size());
    for (Term term = 0; term < count; ++term) {
        entries_.push_back({graph[term]});
    }
    for (const Term term : known) {
        entry(term).vertex.operation = Operation::array;
    }
    for (const Term term : outputs) {
        ++entry(term).uses;
    }
    for (Term term = count; term-- > 0;) {
        if (uses(term) > 0) {
            graph.for_operands((*this)[term], [&](Term operand) { ++entry(operand).uses; });
        }
    }
    for (Entry& needed : entries_) {
        if (needed.uses > 0) {
            fuse(needed.vertex);
        }
    }
    find_depths(graph);
    form_steps();
}

/// Merges an operand that is a product used nowhere else, so that a * b + c is one instruction.
void TermSchedule::fuse(Graph::Vertex& vertex) {
    using enum Operation;
    const Operation outer = vertex.operation;
    if (outer != add && outer != subtract && outer != multiply) {
        return;
    }
    for (const int side : {1, 0}) {
        Entry& inner = entry(vertex.operands[side]);
        if (inner.vertex.operation == multiply && inner.uses == 1 &&
            inner.vertex.shape == vertex.shape) {
            const Operation difference = side == 0 ? multiply_subtract : subtract_product;
            const Operation addition = outer == add ? multiply_add : difference;
            vertex.operation = outer == multiply ? multiply_twice : addition;
            vertex.operands = {inner.vertex.operands[0], inner.vertex.operands[1],
                               vertex.operands[1 - side]};
            inner.uses = 0;
            return;
        }
    }
}

/// Each term is computed as late as it can be, which is in the loop of its first reader if it may
/// join that.
void TermSchedule::find_depths(const Graph& graph) {
    for (std::size_t term = entries_.size(); term-- > 0;) {
        const Entry& reader = entries_[term];
        if (reader.uses == 0) {
            continue;
        }
        graph.for_operands(reader.vertex, [&](Term operand) {
            Entry& read = entry(operand);
            const bool joins = works_in_loop(reader.vertex.operation) &&
                               fits_loop(read.vertex.operation) &&
                               read.vertex.shape == reader.vertex.shape;
            read.depth = std::max(read.depth, reader.depth + (joins ? 0 : 1));
            read.last_read = std::min(read.last_read, reader.depth);
        });
    }
}

void TermSchedule::form_steps() {
    // By depth, then by shape, and then by the term that has a step to itself.
    std::map<std::tuple<std::size_t, Axes, std::size_t>, std::vector<Term>, std::greater<>> found;
    for (std::size_t term = 0; term < entries_.size(); ++term) {
        const auto& [vertex, use_count, depth, last_read] = entries_[term];
        if (use_count > 0 && operand_count(vertex.operation) > 0) {
            found[{depth, vertex.shape, fits_loop(vertex.operation) ? 0 : term}].push_back(
                static_cast<Term>(term));
        }
    }
    for (auto& [key, terms] : found) {
        steps_.push_back(std::move(terms));
    }
}

} // namespace cordon
