// How probable some observed series are, given a model's predictions of them.
#pragma once

#include <cordon/sdk/error.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cordon::search {

/// A prediction is the mean, except that it is the lognormal's median and the binomial's chance.
enum class ErrorLaw : std::uint8_t { normal, poisson, negative_binomial, lognormal, binomial };

inline bool is_for_counts(ErrorLaw law) {
    return law != ErrorLaw::normal && law != ErrorLaw::lognormal;
}

/// How a series scatters around its predictions. The *noise* is the normal law's standard
/// deviation, the lognormal's of the logarithm, or the negative binomial's k, whose variance is
/// mean + mean^2 / k.
struct Noise {
    ErrorLaw law = ErrorLaw::normal;
    double given = missing;    ///< NaN to have it fitted or predicted.
    bool is_predicted = false; ///< Each run gives it, after its predictions of the observations.

    bool has_parameter() const { return law != ErrorLaw::poisson && law != ErrorLaw::binomial; }
    bool is_fitted() const { return has_parameter() && std::isnan(given) && !is_predicted; }
};

/// A noise that is neither given nor predicted.
struct FreeNoise {
    std::size_t series;
    ErrorLaw law;
    double typical; ///< Its likely order of magnitude.
};

/// How well one series is met.
struct SeriesFit {
    double rss = 0;
    double r_squared = 0;
    double noise = 0; ///< NaN for a law that has none.
    /// The mean squared residual, in units of the law's variance. Near 1 if the law suits.
    double scatter = 0;
    /// The correlation of each residual with the next. Near 0 if the errors are independent.
    double autocorrelation = 0;
};

/// Of the log-likelihood, in each entry of a run's predictions. A mean and its noise are orthogonal
/// under all five laws, so the information is diagonal.
struct Slopes {
    std::vector<double> gradient;
    std::vector<double> information;
};

/// A run's predictions are one array: the observations, series after series, and then each noise
/// that is predicted. Any thread may call the const members.
class Likelihood {
public:
    /// No series is empty. Counts must not be negative, nor above their `trials`, which only the
    /// binomial has. Lognormal values must be above 0.
    void add_series(std::span<const double> values, Noise noise,
                    std::span<const double> trials = {});

    const std::vector<double>& observed() const { return observed_; }
    /// The length of a run's predictions.
    std::size_t width() const { return observed_.size() + predicted_noises_; }
    std::vector<FreeNoise> free_noises() const;
    /// Whether `cost` depends on a k that `adapt` sets.
    bool fits_dispersion() const;

    /// With all its constants, at a value for each of `free_noises`. Minus infinity if a prediction
    /// is not finite, or a noise is not above 0.
    double log_likelihood(std::span<const double> predicted, std::span<const double> free) const;

    /// For a particle filter: adds to each of `logs` the log-density of one observation, at that
    /// entry of `predicted`. It is minus infinity where the observation is ruled out. `index`
    /// counts the observations of all the series.
    void add_log_densities(std::size_t series, std::size_t index, double noise,
                           std::span<const double> predicted, std::span<double> logs) const;

    /// Minus the log-likelihood, at the free standard deviations that suit `predicted` best, and at
    /// the present k. NaN where the log-likelihood is minus infinity.
    double cost(std::span<const double> predicted) const;

    /// Sets each free noise to the likeliest, and returns the largest change in its logarithm.
    double adapt(std::span<const double> predicted);
    /// Sets each of `free_noises`.
    void set_free(std::span<const double> free);

    /// At the present noise. A free standard deviation is corrected for the degrees of freedom that
    /// so many fitted `parameters` take.
    Slopes slopes(std::span<const double> predicted, std::size_t parameters) const;
    std::vector<SeriesFit> assess(std::span<const double> predicted, std::size_t parameters) const;

    /// The observations that have no chance under these predictions, such as a count where none is
    /// predicted. Each costs a large fixed sum, so that a search can still compare such points. The
    /// caller must say so if its answer is one of them.
    std::vector<std::size_t> ruled_out(std::span<const double> predicted) const;

private:
    struct Series {
        std::size_t begin;
        std::size_t end;
        Noise kind;
        double noise;     ///< As given, or as last adapted.
        std::size_t slot; ///< Of a predicted noise, counted from the last observation.
        /// The part of the cost that neither the predictions nor the noise change.
        double constant = 0;
        /// The part that depends on k alone, at `noise`.
        double dispersion_cost = 0;

        double size() const { return static_cast<double>(end - begin); }
    };
    /// An observation's distance from its prediction, and that distance's variance.
    struct Residual {
        double value;
        double variance;
    };

    void set_noise(Series& series, double noise) const;
    double noise_of(const Series& series, std::span<const double> predicted,
                    std::size_t parameters = 0) const;
    double cost_of(const Series& series, std::span<const double> predicted, double noise) const;
    double mean_square(const Series& series, std::span<const double> predicted) const;
    double dispersion_cost(const Series& series, double k) const;
    double count_cost(const Series& series, std::span<const double> predicted, double k) const;
    Residual residual(const Series& series, std::size_t i, double predicted, double noise) const;
    void add_noise_slope(const Series& series, std::span<const double> predicted,
                         Slopes& slopes) const;

    std::vector<double> observed_;
    std::vector<double> trials_; ///< For each observation; 1 unless it is binomial.
    std::vector<Series> series_;
    std::size_t predicted_noises_ = 0;
};

} // namespace cordon::search
