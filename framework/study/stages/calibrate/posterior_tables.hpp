// The tables of a posterior.
#pragma once

#include "study/stages/calibrate/posterior_fit.hpp"
#include "study/stages/stage.hpp"

namespace cordon {

/// One value's prior and posterior, as sorted samples.
struct Marginal {
    Marginal(const PosteriorFit& fit, std::size_t value);

    /// The total variation distance between the two: 0 if they are alike, and near 1 if they
    /// hardly overlap. NaN for a value that is held fixed.
    double learned() const;

    search::Range range;
    std::vector<double> prior;
    std::vector<double> posterior;
};

/// `fit_values`, `posterior`, `fit_densities` and, if there are several, `fit_modes`.
std::vector<Table> posterior_tables(const PosteriorFit& fit, std::span<const std::string> names,
                                    const DrawLayout& layout);
std::vector<Outline> posterior_outlines(std::size_t values, const DrawLayout& layout);

} // namespace cordon
