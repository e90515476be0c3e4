// spectral_radius, as the matrix's action on a vector. The matrix itself is never formed, so one
// over ages and regions costs no more than the flow that it describes.
#include "models/compartments/algebra.hpp"
#include "models/compartments/equations.hpp"

#include <algorithm>

namespace cordon::compartments {

Reading Equations::bare_matrix(const std::string& word, std::size_t matrix, const Site& site) {
    const Mixing& own = model_.contacts[matrix];
    const Axes along = axis(own.dimension());
    if (site.place.symbols == Symbols::matrices && site.place.at.axes == 0) {
        return {.term = terms_.symbol(matrix, 0), .shape = along, .matrices = along};
    }
    if (site.place.symbols != Symbols::column) {
        throw Refusal(site.path, quote(word) + " is a contact matrix, not a number",
                      "Write " + word + "(I / N) to add up I / N over a person's daily contacts.");
    }
    std::vector<double> column(dimensions_.cells(along));
    for (const MatrixEntry& entry : own.entries()) {
        column[entry.row] += entry.column == site.place.index ? entry.value : 0;
    }
    return picked({.term = terms_.constant(column, along), .shape = along, .matrices = along},
                  site.place.at);
}

Reading Equations::radius(const std::string& text, const Site& site) {
    const bool at_start = site.place.moment == Moment::start;
    const Site inner{site.path, {.moment = site.place.moment, .symbols = Symbols::matrices}};
    const Reading matrix = evaluate(text, inner);
    const Axes along = matrix.matrices;
    // With no matrix, each row would repeat one value, and the radius would be the sum of those.
    if (along == 0) {
        throw Refusal(site.path, "spectral_radius needs a contact matrix",
                      "Name one from \"contacts\", as in spectral_radius(home / gamma).");
    }
    const Axes shape = matrix.shape | along;
    const auto [entry, added] = radii_.try_emplace({matrix.term, at_start});
    if (added) {
        budget_.spend_cells(site.path, dimensions_.cells(shape));
        const std::size_t row =
            std::exchange(solved_rows_, solved_rows_ + dimensions_.cells(shape));
        const Term vector = terms_.input(solved_bank, row, shape, {.changes = true});
        const std::optional<Term> linear = act(matrix.term, vector, along);
        const Term image =
            terms_.spread(linear ? *linear : act_by_columns(text, inner, vector, along), shape);
        entry->second = add_solved({site.path, Radius{image, row, shape, along, !at_start}},
                                   shape & ~along, {image}, !at_start);
    }
    return {.term = entry->second,
            .shape = shape & ~along,
            .changes = matrix.changes,
            .removed = matrix.removed | along};
}

/// The matrix times `vector`. Nothing unless its entries are linear in those of each contact
/// matrix.
std::optional<Term> Equations::act(Term symbolic, Term vector, Axes along) {
    auto monomials = expand(symbolic, &Traits::symbolic, terms_);
    if (!monomials) {
        return std::nullopt;
    }
    Term image = terms_.constant(0);
    for (Monomial& monomial : *monomials) {
        // A number beside the matrices is added to every entry.
        std::optional<Term> part = monomial.unknowns.empty() ? terms_.total(vector, along) : vector;
        // Factors inside a call belong to the row, so the bare matrices act first.
        std::ranges::stable_partition(
            monomial.unknowns, [&](Term term) { return terms_[term].is_input(symbol_bank); });
        Axes used = 0;
        for (const Term unknown : monomial.unknowns) {
            const Terms::Node& node = terms_[unknown];
            if (node.kind == Terms::Kind::mix && part) {
                part = act(node[0], *part, along);
            }
            if (!part || (node.kind != Terms::Kind::mix && !node.is_input(symbol_bank))) {
                return std::nullopt;
            }
            const Axes own = axis(model_.contacts[node.indices.front()].dimension());
            if ((std::exchange(used, used | own) & own) != 0) {
                return std::nullopt;
            }
            part = mix(node.indices.front(), *part);
        }
        image = terms_.formula("a + b * c", image, monomial.weight, part.value_or(vector));
    }
    return image;
}

/// For any function of the entries, as min(home, 5) is. It costs the square of the labels.
Term Equations::act_by_columns(const std::string& text, Site site, Term vector, Axes along) {
    if (!std::has_single_bit(along)) {
        throw Refusal(
            site.path,
            "across dimensions, spectral_radius takes only sums and multiples of matrices",
            "For example: spectral_radius(q * S / N * (school + other) * goes / gamma)");
    }
    const std::size_t labels = dimensions_.cells(along);
    budget_.spend(site.path, labels * labels);
    site.place.symbols = Symbols::column;
    Term image = terms_.constant(0);
    for (site.place.index = 0; site.place.index < labels; ++site.place.index) {
        image =
            terms_.formula("a + b * c", image, evaluate(text, site).term,
                           terms_.pick(vector, Slice().with(first_of(along), site.place.index)));
    }
    return image;
}

void Equations::refuse_changing_radius(Term term) const {
    for (const Solved& solved : solved_) {
        const auto* const radius = std::get_if<Radius>(&solved.problem);
        const auto is_it = [&](Term part) {
            return terms_[part].is_input(solved_bank) && terms_[part].row == solved.row;
        };
        if (radius != nullptr && radius->changes &&
            std::ranges::any_of(terms_.parts(term), is_it)) {
            throw Refusal(
                solved.path,
                "the matrix in spectral_radius must not change during a run if a flow needs it",
                "Build it from contact matrices and parameters alone. In an output it "
                "may read states, and a policy may watch that output.");
        }
    }
}

} // namespace cordon::compartments
