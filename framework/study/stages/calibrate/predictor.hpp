// The metrics that sample a run, and the prediction of each report that they give.
#pragma once

#include "study/stages/calibrate/observed_series.hpp"
#include "study/stages/calibrate/report_delay.hpp"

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

    Calendar calendar_;
    std::vector<Signal> signals_;
    std::vector<Expression> metrics_;
    std::vector<std::size_t> noises_; ///< Their metrics.
    std::size_t reports_ = 0;
    double last_day_ = 0;
};

/// A `delay` that is a plain number. Otherwise 0, which is the least that it can be.
double fixed_delay(const FittedSeries& entry);

} // namespace cordon
