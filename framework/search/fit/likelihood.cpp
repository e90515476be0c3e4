#include "search/fit/likelihood.hpp"

#include <cordon/sdk/error.hpp>

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cordon::search {
namespace {

/// A count where the model expects none must cost much, but not so much that all such points tie.
double mean_count(double predicted) { return std::max(predicted, 0.0) + 1e-9; }

/// std::lgamma writes to a global, and cases are fitted on several threads.
double log_gamma(double x) {
    int sign = 0;
    return ::lgamma_r(x, &sign);
}

} // namespace

Likelihood::Likelihood(ErrorLaw law, std::vector<std::vector<double>> series) : law_(law) {
    constexpr double first_k = 10;
    for (std::vector<double>& values : series) {
        const std::size_t begin = observed_.size();
        observed_.insert(observed_.end(), values.begin(), values.end());
        Series& added = series_.emplace_back(Series{begin, observed_.size(), first_k});
        added.constant = law == ErrorLaw::normal ? 0 : constant_at(added, first_k);
    }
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
        if (law_ == ErrorLaw::negative_binomial) {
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
        cost += law_ == ErrorLaw::poisson ? mean : (y + k) * std::log1p(mean / k);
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
        if (law_ == ErrorLaw::normal) {
            const auto n = static_cast<double>(series.end - series.begin);
            cost += n / 2 * (std::log(2 * std::numbers::pi * variance_of(series, predicted)) + 1);
        } else {
            cost += series.constant + count_cost(series, predicted, series.noise);
        }
    }
    return cost;
}

double Likelihood::adapt(std::span<const double> predicted) {
    double change = 0;
    for (Series& series : series_) {
        const double before = series.noise;
        if (law_ == ErrorLaw::normal) {
            series.noise = std::sqrt(variance_of(series, predicted));
        } else if (law_ == ErrorLaw::negative_binomial) {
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

std::vector<double> Likelihood::variances(std::span<const double> predicted) const {
    std::vector<double> variances(observed_.size());
    for (const Series& series : series_) {
        for (std::size_t i = series.begin; i < series.end; ++i) {
            const double mean = mean_count(predicted[i]);
            const double extra = law_ == ErrorLaw::poisson ? 0 : mean * mean / series.noise;
            variances[i] = law_ == ErrorLaw::normal ? series.noise * series.noise : mean + extra;
        }
    }
    return variances;
}

double Likelihood::shrinkage(std::size_t parameters) const {
    const double used = static_cast<double>(parameters) / static_cast<double>(observed_.size());
    return law_ == ErrorLaw::normal ? 1 - used : 1;
}

std::vector<SeriesFit> Likelihood::assess(std::span<const double> predicted,
                                          std::size_t parameters) const {
    const std::vector<double> variance = variances(predicted);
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
        }
        fit.r_squared = spread > 0 ? 1 - fit.rss / spread : missing;
        fit.autocorrelation = fit.scatter > 0 ? fit.autocorrelation / fit.scatter : 0;
        fit.scatter /= n;
        fit.noise =
            law_ == ErrorLaw::poisson ? missing : series.noise / std::sqrt(shrinkage(parameters));
        fits.push_back(fit);
    }
    return fits;
}

} // namespace cordon::search
