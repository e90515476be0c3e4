// The metrics that sample a run, and the prediction of each report that they give.
#pragma once

#include "study/stages/calibrate/observed_series.hpp"
#include "study/stages/calibrate/report_delay.hpp"

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace cordon {

/// Any thread may call it.
class Predictor {
public:
    Predictor() = default;
    /// Throws InputError.
    explicit Predictor(std::span<const ObservedSeries> series, const Calendar& calendar = {});

    const std::vector<Expression>& metrics() const { return metrics_; }
    /// The last time that any metric samples.
    double last_day() const { return last_day_; }
    /// The length of a run's predictions: the reports, and each noise that is an expression.
    std::size_t width() const { return reports_ + noises_.size(); }

    /// Turns one run's metrics into its predictions, series after series and then the noises.
    void predict(std::span<const double> metrics, std::span<double> predicted) const;

    // The same for a particle filter, which sees its runs one moment at a time.
    /// Each series' signal as it stands, and then the metrics that are no samples, such as a delay.
    std::vector<Expression> filter_metrics() const;
    /// Those last metrics, placed as in `metrics`, with 0 for the samples.
    std::vector<double> with_constants(std::span<const double> constants) const;
    /// A prediction is the sum of its terms: a factor times its series' signal at some time.
    struct Term {
        double time;
        std::size_t series;
        std::size_t report; ///< Counted over all the series.
        double factor;
    };
    /// In the order of time. Empty if `metrics` give a delay that cannot be.
    std::vector<Term> terms(std::span<const double> metrics) const;
    /// At most how many there are.
    double most_terms() const;
    /// Each noise that is an expression.
    std::vector<double> noises(std::span<const double> metrics) const;
    /// The time at which the last report ends, which no sample is after.
    double last_report() const { return last_report_; }

    /// Says how each distribution of delays was read.
    void describe_delays(Notes& notes) const;
    /// Throws InputError if a run's metrics give a delay that cannot be.
    void check_delays(std::span<const double> metrics) const;

private:
    /// The samples at the two ends of a report's days for a rise, and else on each of them.
    struct Window {
        std::size_t first;
        std::size_t last;
    };
    struct Signal {
        std::string column;
        bool is_rise;
        bool is_mean; ///< A share is averaged over a report's days, and any other level added up.
        Expression level;
        std::vector<Window> windows{};
        std::optional<std::size_t> shift{}; ///< The metric of a delay that is an expression.
        /// With a distribution of delays, the signal is sampled daily from this metric on, and the
        /// distribution's formulas come just before.
        std::shared_ptr<const ReportDelay> delay{};
        std::size_t day_zero = 0;

        std::span<const double> delay_numbers(std::span<const double> metrics) const;
    };

    void sample_reports(const ObservedSeries& series, const std::string& level, Signal& signal);
    void sample_daily(const ObservedSeries& series, const std::string& level, Signal& signal);

    double time_of(double day) const;

    Calendar calendar_;
    std::vector<Signal> signals_;
    std::vector<Expression> metrics_;
    std::map<std::size_t, double> times_; ///< Of each metric that is a sample, before any shift.
    std::vector<std::size_t> noises_;     ///< Their metrics.
    std::size_t reports_ = 0;
    double last_day_ = 0;
    double last_report_ = 0;
};

/// A `delay` that is a plain number. Otherwise 0, which is the least that it can be.
double fixed_delay(const FittedSeries& entry);

} // namespace cordon
