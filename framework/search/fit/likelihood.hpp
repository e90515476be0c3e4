// How probable some observed series are, given a model's predictions of them.
#pragma once

#include <cordon/sdk/error.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon::search {

enum class ErrorLaw : std::uint8_t { normal, poisson, negative_binomial };

/// How a series scatters around its predictions.
struct Noise {
    ErrorLaw law = ErrorLaw::normal;
    /// The normal law's standard deviation, or the negative binomial's k. NaN to have it fitted.
    double given = missing;

    bool is_fitted() const { return law != ErrorLaw::poisson && std::isnan(given); }
};

/// How well one series is met.
struct SeriesFit {
    double rss = 0;
    double r_squared = 0;
    /// The normal law's standard deviation, or the negative binomial's k, whose variance is
    /// mean + mean^2 / k. NaN for Poisson's law.
    double noise = 0;
    /// The mean squared residual, in units of the law's variance. Near 1 if the law suits.
    double scatter = 0;
    /// The correlation of each residual with the next. Near 0 if the errors are independent.
    double autocorrelation = 0;
    /// Counts above 0 where none is predicted. Their law rules them out, so they cost a fixed sum.
    std::size_t impossible = 0;
};

/// Predictions come as one array, series after series. Each series has its own noise.
class Likelihood {
public:
    /// Counts must not be negative. No series is empty.
    void add_series(std::span<const double> values, Noise noise);

    /// Whether `cost` depends on a k that `adapt` sets.
    bool fits_dispersion() const;
    const std::vector<double>& observed() const { return observed_; }

    /// Minus the log-likelihood, at the standard deviations that suit `predicted` best, and at the
    /// present k. NaN if a prediction is not finite.
    double cost(std::span<const double> predicted) const;

    /// Sets each series' noise to the likeliest, and returns the largest change in its logarithm.
    double adapt(std::span<const double> predicted);

    /// Of each observation, at the present noise. A fitted standard deviation is corrected for the
    /// degrees of freedom that so many fitted `parameters` take.
    std::vector<double> variances(std::span<const double> predicted, std::size_t parameters) const;

    /// `parameters` is how many were fitted, which the standard deviations allow for.
    std::vector<SeriesFit> assess(std::span<const double> predicted, std::size_t parameters) const;

private:
    struct Series {
        std::size_t begin;
        std::size_t end;
        Noise kind;
        double noise; ///< As given, or as last adapted.
        /// The part of the cost that predictions do not change.
        double constant = 0;
    };

    double variance_of(const Series& series, std::span<const double> predicted) const;
    double constant_at(const Series& series, double k) const;
    double count_cost(const Series& series, std::span<const double> predicted, double k) const;

    std::vector<double> observed_;
    std::vector<Series> series_;
};

} // namespace cordon::search
