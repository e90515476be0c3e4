#include "search/sensitivity.hpp"

#include "search/sobol.hpp"
#include "search/statistics.hpp"

namespace cordon::search {
namespace {

/// The ratio of two means, with an interval by the delta method. It treats the samples as
/// independent, so for Sobol' points it errs on the wide side.
Index ratio(std::span<const double> above, std::span<const double> below) {
    const double denominator = mean(below);
    const double value = mean(above) / denominator;
    double squares = 0;
    for (std::size_t i = 0; i < above.size(); ++i) {
        squares += (above[i] - value * below[i]) * (above[i] - value * below[i]);
    }
    const auto count = static_cast<double>(above.size());
    const double half_width = 1.96 * std::sqrt(squares / (count * (count - 1))) / denominator;
    return {value, value - half_width, value + half_width};
}

} // namespace

Points sensitivity_design(std::size_t inputs, std::size_t samples, std::uint64_t seed) {
    const Points pairs = sobol_points(2 * inputs, samples, seed);
    Points design(inputs, (inputs + 2) * samples);
    for (std::size_t block = 0; block < inputs + 2; ++block) {
        for (std::size_t i = 0; i < samples; ++i) {
            for (std::size_t k = 0; k < inputs; ++k) {
                const bool from_b = block == 1 || block == k + 2;
                design[block * samples + i][k] = pairs[i][from_b ? inputs + k : k];
            }
        }
    }
    return design;
}

// The estimators are those of Saltelli et al. (2010), table 2: their own for the first order, and
// Jansen's for the total.
std::vector<Sensitivity> sensitivity_indices(std::span<const double> outcomes, std::size_t inputs) {
    const std::size_t samples = outcomes.size() / (inputs + 2);
    const std::span<const double> a = outcomes.first(samples);
    const std::span<const double> b = outcomes.subspan(samples, samples);
    const double centre = mean(outcomes.first(2 * samples));
    std::vector<double> variance(samples);
    for (std::size_t i = 0; i < samples; ++i) {
        variance[i] = ((a[i] - centre) * (a[i] - centre) + (b[i] - centre) * (b[i] - centre)) / 2;
    }
    std::vector<Sensitivity> indices;
    std::vector<double> first(samples);
    std::vector<double> total(samples);
    for (std::size_t k = 0; k < inputs; ++k) {
        const std::span<const double> mixed = outcomes.subspan((k + 2) * samples, samples);
        for (std::size_t i = 0; i < samples; ++i) {
            first[i] = (b[i] - centre) * (mixed[i] - a[i]);
            total[i] = (mixed[i] - a[i]) * (mixed[i] - a[i]) / 2;
        }
        indices.push_back({ratio(first, variance), ratio(total, variance)});
    }
    return indices;
}

} // namespace cordon::search
