// The ways in which the draws of a metric become one number.
#pragma once

#include "document/node.hpp"

#include <cordon/sdk/table.hpp>

namespace cordon {

struct Statistic {
    /// `error` is the Monte Carlo error of the mean of independent draws.
    enum class Kind : std::uint8_t { mean, quantile, tail_mean, error };

    Kind kind = Kind::mean;
    double level = 0;

    bool operator==(const Statistic&) const = default;
};

/// Each of `summaries` of the draws, which it sorts. All are NaN if any draw is.
std::vector<double> summarize_draws(std::span<double> draws, std::span<const Statistic> summaries);

/// Reads `mean`, `{quantile: 0.95}` or `{tail_mean: 0.9}`. Null is the mean.
Statistic read_statistic(const Node* statistic);

/// The mean, and then the listed quantiles in order. Null lists 5%, 50% and 95%.
std::vector<Statistic> read_summaries(const Node* quantiles);

/// Whether a column holds the Monte Carlo error of another.
inline bool is_error_of_mean(const Column& column) {
    return !column.subject.empty() && column.name == column.subject + "_se";
}

/// The column for summary `index` of `whole`: as it is for the mean, else named like "peak_q95".
/// The outermost quantiles become a band around the mean.
Column summary_column(const Column& whole, std::span<const Statistic> summaries, std::size_t index);

} // namespace cordon
