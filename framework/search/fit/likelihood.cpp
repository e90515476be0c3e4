#include "search/fit/likelihood.hpp"

#include "search/fit/prediction_range.hpp"
#include "search/log_gamma.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <numbers>

namespace cordon::search {
namespace {

/// From here on the negative binomial is Poisson's law to rounding. An expression may give more.
constexpr double largest_k = 1e30;
/// Typical of reported counts, whose k is mostly 3 to 30.
constexpr double typical_k = 10;

bool are_finite(std::span<const double> values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

/// Minus the log-density of n normal errors, less its constant.
double normal_cost(double n, double mean_square, double variance) {
    return n / 2 * (std::log(variance) + mean_square / variance);
}

/// The part of one observation's cost that neither its prediction nor the noise changes.
void add_constant_cost(ErrorLaw law, double y, double trials, double& cost) {
    cost += is_for_counts(law) ? log_gamma(y + 1) : std::log(2 * std::numbers::pi) / 2;
    if (law == ErrorLaw::lognormal) {
        cost += std::log(y);
    } else if (law == ErrorLaw::binomial) {
        cost += log_gamma(trials - y + 1) - log_gamma(trials + 1);
    }
}

/// The part of one count's cost that its prediction changes.
inline void add_count_cost(ErrorLaw law, double y, double trials, double predicted, double k,
                           double& cost) {
    if (law == ErrorLaw::binomial) {
        const double chance = chance_from(predicted);
        // Beyond 1 the cost goes on rising, which leads a search back.
        cost += (trials - y) * -log_one_plus(-chance) - y * std::log(chance) +
                (predicted > most_chance ? trials * std::log(predicted) : 0);
        return;
    }
    const double mean = mean_count(predicted);
    cost += law == ErrorLaw::poisson ? mean : (y + k) * log_one_plus(mean / k);
    cost -= y > 0 ? y * std::log(mean) : 0;
}

} // namespace

void Likelihood::add_series(std::span<const double> values, Noise noise,
                            std::span<const double> trials) {
    const std::size_t begin = observed_.size();
    observed_.insert(observed_.end(), values.begin(), values.end());
    trials_.insert(trials_.end(), trials.begin(), trials.end());
    trials_.resize(observed_.size(), 1);
    Series& added =
        series_.emplace_back(Series{begin, observed_.size(), noise, missing, predicted_noises_});
    predicted_noises_ += noise.is_predicted ? 1 : 0;
    for (std::size_t i = begin; i < added.end; ++i) {
        add_constant_cost(noise.law, observed_[i], trials_[i], added.constant);
    }
    set_noise(added, std::isnan(noise.given) ? typical_k : noise.given);
}

void Likelihood::set_noise(Series& series, double noise) const {
    series.noise = noise;
    if (series.kind.law == ErrorLaw::negative_binomial) {
        series.dispersion_cost = dispersion_cost(series, std::min(noise, largest_k));
    }
}

std::vector<FreeNoise> Likelihood::free_noises() const {
    std::vector<FreeNoise> free;
    for (std::size_t index = 0; index < series_.size(); ++index) {
        const Series& series = series_[index];
        if (!series.kind.is_fitted()) {
            continue;
        }
        double typical = series.kind.law == ErrorLaw::negative_binomial ? typical_k : 1;
        if (series.kind.law == ErrorLaw::normal) {
            double mean = 0;
            double squares = 0;
            for (std::size_t i = series.begin; i < series.end; ++i) {
                mean += observed_[i] / series.size();
            }
            for (std::size_t i = series.begin; i < series.end; ++i) {
                squares += (observed_[i] - mean) * (observed_[i] - mean);
            }
            const double spread = std::sqrt(squares / series.size());
            typical = spread > 1e-9 * std::abs(mean) ? spread : (mean != 0 ? std::abs(mean) : 1);
        }
        free.push_back({index, series.kind.law, typical});
    }
    return free;
}

bool Likelihood::fits_dispersion() const {
    return std::ranges::any_of(series_, [](const Series& series) {
        return series.kind.law == ErrorLaw::negative_binomial && series.kind.is_fitted();
    });
}

double Likelihood::noise_of(const Series& series, std::span<const double> predicted,
                            std::size_t parameters) const {
    if (series.kind.is_predicted) {
        return predicted[observed_.size() + series.slot];
    }
    if (is_for_counts(series.kind.law) || !series.kind.is_fitted() ||
        parameters >= observed_.size()) {
        return series.noise;
    }
    return series.noise /
           std::sqrt(1 - static_cast<double>(parameters) / static_cast<double>(observed_.size()));
}

/// Of the errors of a normal series, or of the logarithms of a lognormal one.
double Likelihood::mean_square(const Series& series, std::span<const double> predicted) const {
    const bool in_logs = series.kind.law == ErrorLaw::lognormal;
    double rss = 0;
    double squares = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        const double y = observed_[i];
        const double error =
            in_logs ? std::log(y / median_from(predicted[i], y)) : y - predicted[i];
        rss += error * error;
        squares += in_logs ? 1 : y * y;
    }
    // A series that is met exactly would otherwise outweigh all others without limit.
    return (rss + (series.kind.is_fitted() ? 1e-18 * squares + 1e-200 : 0)) / series.size();
}

/// The sum of log Gamma(k) - log Gamma(y + k) + y log k. For a large k its terms nearly cancel, so
/// they are subtracted inside Stirling's series.
double Likelihood::dispersion_cost(const Series& series, double k) const {
    const bool is_large = k >= stirling_from;
    const double own = is_large ? stirling_rest(k) : log_gamma(k);
    const double log_k = std::log(k);
    double cost = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        if (const double y = observed_[i]; y > 0) {
            cost += is_large ? own - stirling_rest(y + k) + y - (y + k - 0.5) * log_one_plus(y / k)
                             : own - log_gamma(y + k) + y * log_k;
        }
    }
    return cost;
}

double Likelihood::count_cost(const Series& series, std::span<const double> predicted,
                              double k) const {
    double cost = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        add_count_cost(series.kind.law, observed_[i], trials_[i], predicted[i], k, cost);
    }
    return cost;
}

double Likelihood::cost_of(const Series& series, std::span<const double> predicted,
                           double noise) const {
    if (!(noise > 0)) {
        return missing;
    }
    if (!is_for_counts(series.kind.law)) {
        return series.constant +
               normal_cost(series.size(), mean_square(series, predicted), noise * noise);
    }
    const double k = std::min(noise, largest_k);
    return series.constant + count_cost(series, predicted, k) +
           (noise == series.noise ? series.dispersion_cost : dispersion_cost(series, k));
}

double Likelihood::log_likelihood(std::span<const double> predicted,
                                  std::span<const double> free) const {
    if (!are_finite(predicted.first(observed_.size()))) {
        return -infinity;
    }
    double cost = 0;
    std::size_t next = 0;
    for (const Series& series : series_) {
        cost += cost_of(series, predicted,
                        series.kind.is_fitted() ? free[next++] : noise_of(series, predicted));
    }
    return std::isfinite(cost) ? -cost : -infinity;
}

void Likelihood::add_log_densities(std::size_t series, std::size_t index, double noise,
                                   std::span<const double> predicted,
                                   std::span<double> logs) const {
    const ErrorLaw law = series_[series].kind.law;
    const double y = observed_[index];
    const double trials = trials_[index];
    double constant = 0;
    add_constant_cost(law, y, trials, constant);
    const auto subtract = [&](auto cost_at) {
        for (std::size_t i = 0; i < logs.size(); ++i) {
            logs[i] -= has_no_chance(law, y, trials, predicted[i])
                           ? infinity
                           : constant + cost_at(predicted[i]);
        }
    };
    const double k = std::min(noise, largest_k);
    if (law == ErrorLaw::negative_binomial) {
        constant += dispersion_cost({index, index + 1, {}, k, 0}, k);
    } else if (!is_for_counts(law)) {
        constant += std::log(noise);
    }
    if (is_for_counts(law)) {
        return subtract([&](double own) {
            double cost = 0;
            add_count_cost(law, y, trials, own, k, cost);
            return cost;
        });
    }
    subtract([&](double own) {
        const double error = (law == ErrorLaw::lognormal ? std::log(y / own) : y - own) / noise;
        return error * error / 2;
    });
}

double Likelihood::cost(std::span<const double> predicted) const {
    if (!are_finite(predicted.first(observed_.size()))) {
        return missing;
    }
    double cost = 0;
    for (const Series& series : series_) {
        if (series.kind.is_fitted() && !is_for_counts(series.kind.law)) {
            const double variance = mean_square(series, predicted);
            cost += series.constant + normal_cost(series.size(), variance, variance);
        } else {
            cost += cost_of(series, predicted, noise_of(series, predicted));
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
        if (is_for_counts(series.kind.law)) {
            const auto cost_at = [&](double log_k) {
                return cost_of(series, predicted, std::exp(log_k));
            };
            // At the upper end the law is Poisson's.
            set_noise(series, std::exp(boost::math::tools::brent_find_minima(
                                           cost_at, std::log(1e-3), std::log(1e7), 24)
                                           .first));
        } else {
            set_noise(series, std::sqrt(mean_square(series, predicted)));
        }
        change = std::max(change, std::abs(std::log(series.noise / before)));
    }
    return change;
}

void Likelihood::set_free(std::span<const double> free) {
    std::size_t next = 0;
    for (Series& series : series_) {
        if (series.kind.is_fitted()) {
            set_noise(series, free[next++]);
        }
    }
}

std::vector<std::size_t> Likelihood::ruled_out(std::span<const double> predicted) const {
    std::vector<std::size_t> found;
    for (const Series& series : series_) {
        for (std::size_t i = series.begin; i < series.end; ++i) {
            if (has_no_chance(series.kind.law, observed_[i], trials_[i], predicted[i])) {
                found.push_back(i);
            }
        }
    }
    return found;
}

} // namespace cordon::search
