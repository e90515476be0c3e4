#include "study/stages/calibrate/predictor.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>

namespace cordon {
namespace {

/// The first time at which a report needs its signal.
double first_time(const Observation& one, bool is_rise) {
    return one.last_day - one.days_covered + (is_rise ? 0 : 1);
}

/// A signal as its reports see it on `day`. Before day 0 it is taken to stand at its first value.
double delayed(std::span<const double> weights, const double* daily, std::size_t day) {
    const std::size_t count = std::min(weights.size(), day);
    return daily[0] + std::transform_reduce(
                          weights.data(), weights.data() + count,
                          std::reverse_iterator(daily + day + 1), 0.0, std::plus(),
                          [&](double weight, double value) { return weight * (value - daily[0]); });
}

/// Predicts each window from `sample(index)`, which is asked only once for an end that two share.
template <class Signal, class Sample>
void predict_windows(const Signal& signal, Sample sample, double* predicted) {
    std::size_t known = signal.windows.empty() ? 0 : signal.windows.front().first + 1;
    double at_known = 0;
    for (const auto& [first, last] : signal.windows) {
        double value = 0;
        if (signal.is_rise) {
            const double before = first == known ? at_known : sample(first);
            known = last;
            at_known = sample(last);
            value = at_known - before;
        } else {
            for (std::size_t index = first; index <= last; ++index) {
                value += sample(index);
            }
            value /= signal.is_mean ? static_cast<double>(last + 1 - first) : 1;
        }
        *predicted++ = value;
    }
}

} // namespace

double fixed_delay(const FittedSeries& entry) {
    return entry.delay.is_scalar() ? parse_number(entry.delay.text).value_or(0) : 0;
}

Predictor::Predictor(std::span<const ObservedSeries> series, const Calendar& calendar)
    : calendar_(calendar) {
    for (const ObservedSeries& one : series) {
        // Without its name, the call to rise() is its argument in brackets.
        const std::string level =
            one.is_rise ? one.signal.substr(one.signal.find('(')) : one.signal;
        Signal signal{one.column,
                      one.is_rise,
                      one.noise.law == search::ErrorLaw::binomial,
                      {"final(" + level + ')', one.entry.signal.where()}};
        if (one.entry.delay.is_map()) {
            sample_daily(one, level, signal);
        } else {
            sample_reports(one, level, signal);
        }
        for (const Observation& report : one.observations) {
            last_report_ = std::max(last_report_, time_of(report.last_day));
        }
        reports_ += signal.windows.size();
        signals_.push_back(std::move(signal));
        if (one.noise.is_predicted) {
            noises_.push_back(metrics_.size());
            metrics_.emplace_back(one.entry.noise_formula.text, one.entry.noise_formula.where,
                                  "A noise is a number, or an expression of parameters. Leave it "
                                  "out to have it fitted.");
        }
    }
}

double Predictor::time_of(double day) const {
    return calendar_.counts_days() ? day : calendar_.time_of(calendar_.start_date + day);
}

void Predictor::sample_reports(const ObservedSeries& series, const std::string& level,
                               Signal& signal) {
    const Node& delay = series.entry.delay;
    const bool is_formula = delay.is_scalar() && !parse_number(delay.text);
    if (is_formula) {
        signal.shift = metrics_.size();
        metrics_.emplace_back(delay.text, delay.where,
                              "A delay is a plain number of days, or an expression of parameters.");
    }
    const double days = fixed_delay(series.entry);
    double sampled = missing;
    const auto sample = [&](double day) {
        const double time = time_of(std::max(0.0, day - days));
        if (time != sampled) {
            times_[metrics_.size()] = time;
            metrics_.emplace_back(
                is_formula ? fmt::format("at({}, max(0, {} - ({})))", level, time, delay.text)
                           : fmt::format("at({}, {})", level, time),
                series.entry.signal.where());
            sampled = time;
            last_day_ = std::max(last_day_, time);
        }
        return metrics_.size() - 1;
    };
    for (const Observation& one : series.observations) {
        const double start = first_time(one, series.is_rise);
        const std::size_t first = sample(start);
        for (int later = 1; !series.is_rise && start + later < one.last_day; ++later) {
            sample(start + later);
        }
        signal.windows.push_back({first, sample(one.last_day)});
    }
}

void Predictor::sample_daily(const ObservedSeries& series, const std::string& level,
                             Signal& signal) {
    double last = 0;
    for (const Observation& one : series.observations) {
        signal.windows.push_back(
            {static_cast<std::size_t>(std::max(0.0, first_time(one, series.is_rise))),
             static_cast<std::size_t>(one.last_day)});
        last = std::max(last, one.last_day);
    }
    if (static_cast<double>(metrics_.size()) + last > static_cast<double>(limits::days.value())) {
        throw over_limit(limits::days, series.entry.delay.where,
                         "the days that the delays reach back over are",
                         "Start the model later, or fit fewer series.");
    }
    const auto days = static_cast<std::size_t>(last) + 1;
    signal.delay = std::make_shared<const ReportDelay>(series.entry.delay, days);
    const std::vector<Expression>& formulas = signal.delay->formulas();
    metrics_.insert(metrics_.end(), formulas.begin(), formulas.end());
    signal.day_zero = metrics_.size();
    for (std::size_t day = 0; day < days; ++day) {
        times_[metrics_.size()] = static_cast<double>(day);
        metrics_.emplace_back(fmt::format("at({}, {})", level, day), series.entry.signal.where());
    }
    last_day_ = std::max(last_day_, last);
}

std::span<const double> Predictor::Signal::delay_numbers(std::span<const double> metrics) const {
    return metrics.first(day_zero).last(delay->formulas().size());
}

void Predictor::predict(std::span<const double> metrics, std::span<double> predicted) const {
    double* next = predicted.data();
    for (const Signal& signal : signals_) {
        const bool is_sound = !(signal.shift && metrics[*signal.shift] < 0);
        if (is_sound && !signal.delay) {
            predict_windows(signal, [&](std::size_t index) { return metrics[index]; }, next);
        } else if (const auto weights =
                       is_sound ? signal.delay->weights(signal.delay_numbers(metrics)) : nullptr) {
            const double* const daily = &metrics[signal.day_zero];
            predict_windows(
                signal, [&](std::size_t day) { return delayed(*weights, daily, day); }, next);
        } else {
            std::fill_n(next, signal.windows.size(), missing);
        }
        next += signal.windows.size();
    }
    for (const std::size_t metric : noises_) {
        *next++ = metrics[metric];
    }
}

std::vector<Expression> Predictor::filter_metrics() const {
    std::vector<Expression> all;
    std::ranges::transform(signals_, std::back_inserter(all), &Signal::level);
    for (std::size_t metric = 0; metric < metrics_.size(); ++metric) {
        if (!times_.contains(metric)) {
            all.push_back(metrics_[metric]);
        }
    }
    return all;
}

std::vector<double> Predictor::with_constants(std::span<const double> constants) const {
    std::vector<double> metrics(metrics_.size());
    for (std::size_t metric = 0, next = 0; next < constants.size(); ++metric) {
        metrics[metric] = times_.contains(metric) ? 0 : constants[next++];
    }
    return metrics;
}

std::vector<Predictor::Term> Predictor::terms(std::span<const double> metrics) const {
    std::vector<Term> terms;
    std::size_t report = 0;
    for (std::size_t series = 0; series < signals_.size(); ++series) {
        const Signal& signal = signals_[series];
        const double shift = signal.shift ? metrics[*signal.shift] : 0;
        const ReportDelay::Weights weights =
            signal.delay ? signal.delay->weights(signal.delay_numbers(metrics)) : nullptr;
        if (!(shift >= 0) || (signal.delay && !weights)) {
            return {};
        }
        for (const auto& [first, last] : signal.windows) {
            double of_day_zero = 0;
            // As `delayed` does, where there is a distribution.
            const auto add = [&](std::size_t index, double factor) {
                if (!weights) {
                    return terms.push_back(
                        {std::max(0.0, times_.at(index) - shift), series, report, factor});
                }
                of_day_zero += factor;
                for (std::size_t lag = 0; lag < std::min(weights->size(), index); ++lag) {
                    terms.push_back({static_cast<double>(index - lag), series, report,
                                     factor * (*weights)[lag]});
                    of_day_zero -= terms.back().factor;
                }
            };
            if (signal.is_rise) {
                add(first, -1);
                add(last, 1);
            }
            for (std::size_t index = first; !signal.is_rise && index <= last; ++index) {
                add(index, signal.is_mean ? 1 / static_cast<double>(last + 1 - first) : 1);
            }
            // A filter carries each report along from its first term, so one that is only rounding
            // is left out.
            if (weights &&
                (std::abs(of_day_zero) > 1e-12 || terms.empty() || terms.back().report != report)) {
                terms.push_back({0, series, report, of_day_zero});
            }
            ++report;
        }
    }
    std::ranges::stable_sort(terms, {}, &Term::time);
    return terms;
}

double Predictor::most_terms() const {
    double count = 0;
    for (const Signal& signal : signals_) {
        const bool is_fixed = signal.delay && signal.delay->formulas().empty();
        const std::size_t longest = is_fixed ? signal.delay->weights({})->size() : SIZE_MAX;
        for (const auto& [first, last] : signal.windows) {
            const std::size_t samples = signal.is_rise ? 2 : last + 1 - first;
            count += static_cast<double>(samples * (signal.delay ? std::min(longest, last) : 1));
        }
    }
    return count;
}

std::vector<double> Predictor::noises(std::span<const double> metrics) const {
    std::vector<double> values(noises_.size());
    std::ranges::transform(noises_, values.begin(), [&](std::size_t own) { return metrics[own]; });
    return values;
}

void Predictor::describe_delays(Notes& notes) const {
    for (const Signal& signal : signals_) {
        if (signal.delay) {
            signal.delay->describe(signal.column, notes);
        }
    }
}

void Predictor::check_delays(std::span<const double> metrics) const {
    for (const Signal& signal : signals_) {
        if (signal.delay) {
            signal.delay->check(signal.delay_numbers(metrics));
        } else if (signal.shift && metrics[*signal.shift] < 0) {
            throw InputError(
                metrics_[*signal.shift].where(),
                fmt::format("a delay cannot be negative, but this is {}", metrics[*signal.shift]),
                "It is the days by which the reports come after the signal.");
        }
    }
}

} // namespace cordon
