// An entry of `fit`: a signal of the model, and the data that it must follow.
#pragma once

#include "document/node.hpp"
#include "expression/syntax.hpp"
#include "search/fit/likelihood.hpp"

#include <optional>
#include <vector>

namespace cordon {

struct FittedSeries {
    Expression signal;
    Node column;
    search::Noise noise{};
    /// Each of these is as written, and empty if it is absent.
    Node noise_formula{}; ///< A `k` or an `sd` that is an expression.
    Node delay{};         ///< Days, an expression, or a distribution.
    Node out_of{};        ///< A number or a column.
    Node rows{};          ///< `where`: columns of a long table, each with its label.
    Node by{};            ///< A column of a long table, whose labels are the model's groups.
};

/// `usual` is the calibration's own likelihood. Throws InputError.
FittedSeries read_fitted_series(const Node& entry, search::ErrorLaw usual);

/// The scalars in a delay, or in any part of it, that are expressions and not numbers.
std::vector<Node*> formulas_in(Node& delay);

} // namespace cordon
