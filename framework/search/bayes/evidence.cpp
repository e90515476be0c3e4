#include "search/bayes/evidence.hpp"

#include "search/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace cordon::search {
namespace {

/// The squared relative error of the mean of independent terms.
double relative_variance(std::span<const double> terms) {
    const double centre = mean(terms);
    const auto count = static_cast<double>(terms.size());
    double squares = 0;
    for (const double term : terms) {
        squares += (term / centre - 1) * (term / centre - 1);
    }
    return squares / (count * (count - 1));
}

} // namespace

Evidence bridge_evidence(std::span<const double> at_proposals, std::span<const double> at_draws,
                         std::size_t chains) {
    const std::size_t length = at_draws.size() / chains;
    std::vector<double> of_proposals(at_proposals.size());
    std::vector<double> of_chains(chains);
    double estimate = mean(at_draws);
    double change = 1;
    for (int step = 0; step < 200 && std::isfinite(change) && std::abs(change) > 1e-6; ++step) {
        std::ranges::transform(at_proposals, of_proposals.begin(), [&](double log_ratio) {
            return 1 / (1 + std::exp(estimate - log_ratio));
        });
        std::ranges::fill(of_chains, 0);
        for (std::size_t i = 0; i < at_draws.size(); ++i) {
            of_chains[i / length] +=
                1 / (1 + std::exp(at_draws[i] - estimate)) / static_cast<double>(length);
        }
        change = std::log(mean(of_proposals) / mean(of_chains));
        estimate += change;
    }
    // A chain's draws are correlated, but the chains' means are not.
    return {estimate, std::sqrt(relative_variance(of_proposals) + relative_variance(of_chains))};
}

} // namespace cordon::search
