#include "search/bayes/diagnostics.hpp"

#include "search/law.hpp"
#include "search/statistics.hpp"

#include <cordon/sdk/rows.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace cordon::search {
namespace {

/// Chains of equal length, each less its own mean.
class CentredChains {
public:
    CentredChains(std::vector<double> draws, std::size_t chains)
        : draws_(std::move(draws)), length_(draws_.size() / chains) {
        const double overall = mean(draws_);
        double between = 0;
        for (std::size_t first = 0; first < draws_.size(); first += length_) {
            const std::span<double> chain = std::span(draws_).subspan(first, length_);
            const double own = mean(chain);
            between += (own - overall) * (own - overall) / static_cast<double>(chains - 1);
            std::ranges::for_each(chain, [own](double& draw) { draw -= own; });
        }
        const double variance = autocovariance(0);
        within_ = variance * static_cast<double>(length_) / static_cast<double>(length_ - 1);
        pooled_ = variance + between;
    }

    double rhat() const { return std::sqrt(pooled_ / within_); }

    /// Geyer's (1992) initial monotone sequence: correlations are summed in pairs while those are
    /// positive, and no pair counts for more than the one before.
    double effective_size() const {
        const auto count = static_cast<double>(draws_.size());
        if (pooled_ == 0) {
            return count;
        }
        const auto correlation = [&](std::size_t lag) {
            return lag == 0 ? 1 : 1 - (within_ - autocovariance(lag)) / pooled_;
        };
        double time = -1;
        double ceiling = infinity;
        for (std::size_t lag = 0;; lag += 2) {
            const double even = correlation(lag);
            const double pair = even + correlation(lag + 1);
            if (pair <= 0 || lag + 4 >= length_) {
                time += std::max(even, 0.0);
                break;
            }
            ceiling = std::min(ceiling, pair);
            time += 2 * ceiling;
        }
        return count / std::max(time, 1 / std::log10(count));
    }

private:
    double autocovariance(std::size_t lag) const {
        double sum = 0;
        for (std::size_t first = 0; first < draws_.size(); first += length_) {
            const double* const chain = &draws_[first];
            sum = std::inner_product(chain + lag, chain + length_, chain, sum);
        }
        return sum / static_cast<double>(draws_.size());
    }

    std::vector<double> draws_;
    std::size_t length_;
    double within_ = 0;
    double pooled_ = 0;
};

/// Each draw's normal score, by Blom's formula. Equal draws share their mean rank.
std::vector<double> normal_scores(std::span<const double> draws) {
    std::vector<std::pair<double, std::size_t>> sorted(draws.size());
    for (std::size_t i = 0; i < draws.size(); ++i) {
        sorted[i] = {draws[i], i};
    }
    std::ranges::sort(sorted);
    const Law standard{Law::Kind::normal, {0, 1}};
    std::vector<double> scores(draws.size());
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
        while (end < sorted.size() && sorted[end].first == sorted[first].first) {
            ++end;
        }
        const double rank = static_cast<double>(first + end + 1) / 2;
        const double score =
            standard.quantile((rank - 0.375) / (static_cast<double>(draws.size()) + 0.25));
        for (std::size_t i = first; i < end; ++i) {
            scores[sorted[i].second] = score;
        }
    }
    return scores;
}

} // namespace

Mixing mixing_of(std::span<const double> draws, std::size_t chains) {
    // Each chain counts as two, so that a drift shows as a disagreement.
    const std::size_t length = draws.size() / chains;
    std::vector<double> halves;
    for (std::size_t i = 0; i < draws.size(); ++i) {
        if (length % 2 == 0 || i % length != length / 2) {
            halves.push_back(draws[i]);
        }
    }
    std::vector<double> sorted(draws.begin(), draws.end());
    std::ranges::sort(sorted);
    const auto mapped = [&](double level, auto map) {
        std::vector<double> values(halves.size());
        std::ranges::transform(
            halves, values.begin(),
            [&, mark = sorted_quantile(sorted, level)](double draw) { return map(draw, mark); });
        return values;
    };
    const auto tail_size = [&](double level) {
        return CentredChains(
                   mapped(level, [](double draw, double mark) { return draw <= mark ? 1.0 : 0.0; }),
                   2 * chains)
            .effective_size();
    };
    const CentredChains bulk(normal_scores(halves), 2 * chains);
    const CentredChains folded(
        normal_scores(mapped(0.5, [](double draw, double mark) { return std::abs(draw - mark); })),
        2 * chains);
    if (sorted.front() == sorted.back()) {
        return {infinity, 1, 1};
    }
    return {std::fmax(bulk.rhat(), folded.rhat()), bulk.effective_size(),
            std::min(tail_size(0.05), tail_size(0.95))};
}

} // namespace cordon::search
