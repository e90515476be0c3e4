// What follows from a Likelihood's residuals: its slopes, and how well each series is met.
#include "search/fit/likelihood.hpp"
#include "search/fit/prediction_range.hpp"
#include "search/log_gamma.hpp"

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>

#include <algorithm>

namespace cordon::search {

Likelihood::Residual Likelihood::residual(const Series& series, std::size_t i, double predicted,
                                          double noise) const {
    const double y = observed_[i];
    const double mean = mean_count(predicted);
    switch (series.kind.law) {
    case ErrorLaw::poisson: return {y - predicted, mean};
    case ErrorLaw::negative_binomial: return {y - predicted, mean + mean * mean / noise};
    case ErrorLaw::lognormal: {
        // The error of the logarithm, in the prediction's unit.
        const double median = median_from(predicted, y);
        return {median * std::log(y / median), median * median * noise * noise};
    }
    case ErrorLaw::binomial: {
        const double chance = chance_from(predicted);
        return {y / trials_[i] - predicted, chance * (1 - chance) / trials_[i]};
    }
    case ErrorLaw::normal: break;
    }
    return {y - predicted, noise * noise};
}

void Likelihood::add_noise_slope(const Series& series, std::span<const double> predicted,
                                 Slopes& slopes) const {
    const std::size_t slot = observed_.size() + series.slot;
    const double noise = predicted[slot];
    if (!is_for_counts(series.kind.law)) {
        const double variance = noise * noise;
        slopes.gradient[slot] =
            series.size() * (mean_square(series, predicted) / variance - 1) / noise;
        slopes.information[slot] = 2 * series.size() / variance;
        return;
    }
    // Outside these the differences of digammas are mostly rounding, and k has no slope to use.
    if (!(noise > 1e-100 && noise < 1e8)) {
        return;
    }
    using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    const auto digamma = [](double x) { return boost::math::digamma(x, Policy()); };
    const auto trigamma = [](double x) { return boost::math::trigamma(x, Policy()); };
    const double k = noise;
    double curvature = 0;
    double rough = 0;
    for (std::size_t i = series.begin; i < series.end; ++i) {
        const double y = observed_[i];
        const double mean = mean_count(predicted[i]);
        const double sum = mean + k;
        slopes.gradient[slot] +=
            digamma(y + k) - digamma(k) - log_one_plus(mean / k) + (mean - y) / sum;
        curvature += trigamma(k) - trigamma(y + k) - mean / (k * sum) + (mean - y) / (sum * sum);
        rough += mean * mean / (2 * k * (k + 1) * sum * sum);
    }
    // The expected information in k has no closed form, so the observed one is taken. Far from the
    // maximum it may be negative; there the expected one's limit for small means bounds it below.
    slopes.information[slot] = std::max(curvature, rough / 4);
}

Slopes Likelihood::slopes(std::span<const double> predicted, std::size_t parameters) const {
    Slopes slopes{std::vector<double>(width()), std::vector<double>(width())};
    for (const Series& series : series_) {
        const double noise = noise_of(series, predicted, parameters);
        for (std::size_t i = series.begin; i < series.end; ++i) {
            const auto [value, variance] = residual(series, i, predicted[i], noise);
            slopes.gradient[i] = value / variance;
            slopes.information[i] = 1 / variance;
        }
        if (series.kind.is_predicted) {
            add_noise_slope(series, predicted, slopes);
        }
    }
    return slopes;
}

std::vector<SeriesFit> Likelihood::assess(std::span<const double> predicted,
                                          std::size_t parameters) const {
    std::vector<SeriesFit> fits;
    for (const Series& series : series_) {
        const double noise = noise_of(series, predicted, parameters);
        double mean = 0;
        for (std::size_t i = series.begin; i < series.end; ++i) {
            mean += observed_[i] / series.size();
        }
        SeriesFit fit;
        double spread = 0;
        double previous = 0;
        for (std::size_t i = series.begin; i < series.end; ++i) {
            const auto [value, variance] = residual(series, i, predicted[i], noise);
            const double standard = value / std::sqrt(variance);
            const double error = observed_[i] - trials_[i] * predicted[i];
            fit.rss += error * error;
            fit.scatter += standard * standard;
            fit.autocorrelation += standard * previous;
            spread += (observed_[i] - mean) * (observed_[i] - mean);
            previous = standard;
        }
        fit.r_squared = spread > 0 ? 1 - fit.rss / spread : missing;
        fit.autocorrelation = fit.scatter > 0 ? fit.autocorrelation / fit.scatter : 0;
        fit.scatter /= series.size();
        fit.noise = series.kind.has_parameter() ? noise : missing;
        fits.push_back(fit);
    }
    return fits;
}

} // namespace cordon::search
