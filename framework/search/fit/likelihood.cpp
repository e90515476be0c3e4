#include "search/fit/likelihood.hpp"

#include <cordon/sdk/error.hpp>

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cordon::search {
namespace {

/// A count where the model expects none must cost much, but not so much that all such points tie.
constexpr double least_mean = 1e-9;

double mean_count(double predicted) { return std::max(predicted, 0.0) + least_mean; }

/// std::lgamma writes to a global, and cases are fitted on several threads.
double log_gamma(double x) {
    int sign = 0;
    return ::lgamma_r(x, &sign);
}

} // namespace

void Likelihood::add_series(std::span<const double> values, Noise noise) {
    constexpr double first_k = 10; // Typical of reported counts, whose k is mostly 3 to 30.
    const std::size_t begin = observed_.size();
    observed_.insert(observed_.end(), values.begin(), values.end());
    Series& added = series_.emplace_back(
        Series{begin, observed_.size(), noise, std::isnan(noise.given) ? first_k : noise.given});
    added.constant = noise.law == ErrorLaw::normal ? 0 : constant_at(added, added.noise);
}

bool Likelihood::fits_dispersion() const {
    return std::ranges::any_of(series_, [](const Series& series) {
        return series.kind.law == ErrorLaw::negative_binomial && series.kind.is_fitted();
    });
}

double Likelihood::variance_of(const Series& series, std::span<const double> predicted) const {
    double rss = 0;
    double squares = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        rss += (observed_[i] - predicted[i]) * (observed_[i] - predicted[i]);
        squares += observed_[i] * observed_[i];
    }
    // A series that is met exactly would otherwise outweigh all others without limit.
    return (rss + 1e-18 * squares + 1e-200) / static_cast<double>(series.end - series.begin);
}

double Likelihood::constant_at(const Series& series, double k) const {
    double constant = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        const double y = observed_[i];
        constant += log_gamma(y + 1);
        if (series.kind.law == ErrorLaw::negative_binomial) {
            constant += log_gamma(k) - log_gamma(y + k) + y * std::log(k);
        }
    }
    return constant;
}

double Likelihood::count_cost(const Series& series, std::span<const double> predicted,
                              double k) const {
    double cost = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        const double y = observed_[i];
        const double mean = mean_count(predicted[i]);
        cost += series.kind.law == ErrorLaw::poisson ? mean : (y + k) * std::log1p(mean / k);
        cost -= y > 0 ? y * std::log(mean) : 0;
    }
    return cost;
}

double Likelihood::cost(std::span<const double> predicted) const {
    if (!std::ranges::all_of(predicted, [](double value) { return std::isfinite(value); })) {
        return missing;
    }
    double cost = 0;
    for (const Series& series : series_) {
        if (series.kind.law == ErrorLaw::normal) {
            const auto n = static_cast<double>(series.end - series.begin);
            const double found = variance_of(series, predicted);
            const double variance = series.kind.is_fitted() ? found : series.noise * series.noise;
            cost += n / 2 * (std::log(2 * std::numbers::pi * variance) + found / variance);
        } else {
            cost += series.constant + count_cost(series, predicted, series.noise);
        }
    }
    return cost;
}

double Likelihood::adapt(std::span<const double> predicted) {
    double change = 0;
    for (Series& series : series_) {
        if (!series.kind.is_fitted()) {
            continue;
        }
        const double before = series.noise;
        if (series.kind.law == ErrorLaw::normal) {
            series.noise = std::sqrt(variance_of(series, predicted));
        } else {
            const auto cost_at = [&](double log_k) {
                const double k = std::exp(log_k);
                return constant_at(series, k) + count_cost(series, predicted, k);
            };
            // At the upper end the law is Poisson's.
            series.noise = std::exp(
                boost::math::tools::brent_find_minima(cost_at, std::log(1e-3), std::log(1e7), 24)
                    .first);
            series.constant = constant_at(series, series.noise);
        }
        change = std::max(change, std::abs(std::log(series.noise / before)));
    }
    return change;
}

std::vector<double> Likelihood::variances(std::span<const double> predicted,
                                          std::size_t parameters) const {
    const double left = 1 - static_cast<double>(parameters) / static_cast<double>(observed_.size());
    std::vector<double> variances(observed_.size());
    for (const Series& series : series_) {
        for (std::size_t i = series.begin; i < series.end; ++i) {
            const double mean = mean_count(predicted[i]);
            const double extra =
                series.kind.law == ErrorLaw::poisson ? 0 : mean * mean / series.noise;
            variances[i] = series.kind.law == ErrorLaw::normal
                               ? series.noise * series.noise / (series.kind.is_fitted() ? left : 1)
                               : mean + extra;
        }
    }
    return variances;
}

std::vector<SeriesFit> Likelihood::assess(std::span<const double> predicted,
                                          std::size_t parameters) const {
    const std::vector<double> variance = variances(predicted, parameters);
    std::vector<SeriesFit> fits;
    for (const Series& series : series_) {
        const auto n = static_cast<double>(series.end - series.begin);
        double mean = 0;
        for (std::size_t i = series.begin; i < series.end; ++i) {
            mean += observed_[i] / n;
        }
        SeriesFit fit;
        double spread = 0;
        double previous = 0;
        for (std::size_t i = series.begin; i < series.end; ++i) {
            const double residual = observed_[i] - predicted[i];
            const double standard = residual / std::sqrt(variance[i]);
            fit.rss += residual * residual;
            fit.scatter += standard * standard;
            fit.autocorrelation += standard * previous;
            spread += (observed_[i] - mean) * (observed_[i] - mean);
            previous = standard;
            fit.impossible +=
                series.kind.law != ErrorLaw::normal && observed_[i] > 0 && predicted[i] < least_mean
                    ? 1
                    : 0;
        }
        fit.r_squared = spread > 0 ? 1 - fit.rss / spread : missing;
        fit.autocorrelation = fit.scatter > 0 ? fit.autocorrelation / fit.scatter : 0;
        fit.scatter /= n;
        fit.noise = series.kind.law == ErrorLaw::normal    ? std::sqrt(variance[series.begin])
                    : series.kind.law == ErrorLaw::poisson ? missing
                                                           : series.noise;
        fits.push_back(fit);
    }
    return fits;
}

} // namespace cordon::search
