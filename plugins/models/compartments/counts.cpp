#include "models/compartments/counts.hpp"

#include "models/compartments/algebra.hpp"

namespace cordon::compartments {
namespace {

/// `free` has the dimensions along which the counter runs once for each label.
std::optional<Counting> counts_in(Term symbolic, Axes free, Terms& terms) {
    const auto monomials = expand(symbolic, &Traits::symbolic, terms);
    if (!monomials) {
        return std::nullopt;
    }
    Counting found{{}, terms.constant(0)};
    for (const auto& [weight, unknowns] : *monomials) {
        if (unknowns.empty()) {
            found.rest = terms.combine(found.rest, '+', weight);
            continue;
        }
        const auto [whole, at] = terms.origin(unknowns.front());
        const Terms::Node& node = terms[whole];
        if (unknowns.size() > 1 || ((at.axes | node.along) & free) != 0) {
            return std::nullopt;
        }
        if (node.is_input(symbol_bank)) {
            found.counts.push_back(
                {node.indices.front() / 2, node.indices.front() % 2 == 1, at, weight});
            continue;
        }
        const bool is_sum = node.kind == Terms::Kind::total && at.axes == 0 &&
                            (node.along & (terms.shape(weight) | ~terms.shape(node[0]))) == 0;
        std::optional<Counting> inner =
            is_sum ? counts_in(node[0], free | node.along, terms) : std::nullopt;
        if (!inner) {
            return std::nullopt;
        }
        for (Count& count : inner->counts) {
            count.weight = terms.combine(weight, '*', count.weight);
            found.counts.push_back(count);
        }
        if (inner->rest != terms.constant(0)) {
            found.rest = terms.formula("a + b * c", found.rest, weight,
                                       terms.total(inner->rest, node.along));
        }
    }
    return found;
}

} // namespace

std::optional<Counting> read_counts(const Description& model, const Flow& counter, Term symbolic,
                                    Terms& terms) {
    return model.stages_of(counter) == 1 ? counts_in(symbolic, model.shape_of(counter), terms)
                                         : std::nullopt;
}

void for_each_count(const Description& model, const Flow& counted, const Flow& counter,
                    const Count& count,
                    const std::function<void(std::size_t, const Move&, std::size_t)>& visit) {
    const Dimensions& dimensions = model.dimensions;
    const auto row = [&](const std::optional<End>& end, const Slice& cell) {
        return end ? std::optional(model.compartments[end->compartment].row(
                         0, dimensions.cell_of(dimensions.all(), cell)))
                   : std::nullopt;
    };
    for_each_move(model, counted, {}, [&](const Move& move) {
        const Slice place =
            count.inward ? model.target(counted, move.cell).value_or(move.cell) : move.cell;
        const Slice cell = place.with(counter.where());
        if (const auto target = model.target(counter, cell); target && place.meets(count.at)) {
            visit(move.index, {row(counter.from, cell), row(counter.to, *target), 0, cell, 0},
                  dimensions.cell_of(dimensions.all() & ~count.at.axes, place));
        }
    });
}

} // namespace cordon::compartments
