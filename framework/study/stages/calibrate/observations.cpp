#include "study/stages/calibrate/observations.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "study/stages/calibrate/signal_kind.hpp"
#include "table/records.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace cordon {
namespace {

/// The data's day on which the simulation starts.
double origin_of(const Location& where, const Table& data, double start_date) {
    const Column* dates = data.find("date");
    if (dates != nullptr && std::isnan(start_date) && data.rows() > 0) {
        throw InputError(
            where, "the data have dates, but the scenario does not say on which date it starts",
            fmt::format("Add the date of day 0; a count is fitted only if its days come "
                        "after that. The data begin with: start_date: {}",
                        format_date(dates->numbers.front())));
    }
    return dates != nullptr ? start_date : 0;
}

const Column& column_named(const Node& name, const Table& data) {
    std::vector<std::string> names;
    for (const Column& column : data.columns) {
        if (column.type == ColumnType::number && column.name != "day") {
            names.push_back(column.name);
        }
    }
    std::optional<std::size_t> found = match_name(name.as_text(), names);
    if (!found) {
        std::vector<std::string> folded(names.size());
        std::ranges::transform(names, folded.begin(), fold_header);
        found = match_name(fold_header(name.text), folded);
    }
    if (!found) {
        name.refuse("the data have no series " + in_quotes(name.text), suggest(name.text, names));
    }
    return *data.find(names[*found]);
}

bool is_rise_call(const Syntax& part) { return part.is_call("rise") || part.is_call("daily"); }

void refuse_inner_rise(const Expression& signal, const Syntax& part) {
    if (is_rise_call(part)) {
        signal.refuse(part, part.name + "() takes one argument, and must enclose the whole signal",
                      "Write it as in: " + part.name + "(66e6 * D)");
    }
    for (const Syntax& argument : part.arguments) {
        refuse_inner_rise(signal, argument);
    }
}

/// How far into an observation's days the model starts; 0 if it has them all.
double days_out_of_reach(const Observation& one, bool is_rise, double delay) {
    return std::max(0.0, delay + one.days_covered - (is_rise ? 0 : 1) - one.last_day);
}

/// Takes the reports that can be fitted, with a note on those that cannot.
void take_reports(ObservedSeries& series, const data::ReportedSeries& column, double origin,
                  double delay, bool is_count_law, Notes& notes) {
    // The model's rise from day 0 stands for a count if it lacks no more than this share of its
    // days, as when it starts on the 2nd of the month.
    constexpr double most_lacking = 0.1;
    const std::string name = in_quotes(series.name);
    std::size_t early = 0;
    std::vector<std::string> negative;
    for (const auto& [days, value] : column.reports) {
        const bool is_summed = series.is_rise || column.reporting.holds_counts();
        const Observation one{days.dated - origin, value,
                              (is_summed ? days.last : days.dated) - origin,
                              is_summed ? days.days() : 1};
        const double lacking = days_out_of_reach(one, series.is_rise, delay);
        if (lacking > most_lacking * one.days_covered) {
            early += value != 0 ? 1 : 0;
        } else if (is_count_law && value < 0) {
            negative.push_back(to_text(one.day));
        } else {
            series.observations.push_back(one);
            if (lacking > 0) {
                notes.note(fmt::format(
                    "The model has no part in the first {} of the {} days that the first count of "
                    "{} covers. To give it them, start the model as many days earlier.",
                    lacking, one.days_covered, name));
            }
        }
    }
    if (early > 0) {
        notes.note(fmt::format("The fit leaves out {} value(s) of {} from before day {}, which the "
                               "model does not reach back to.",
                               early, name, delay + (series.is_rise ? 1 : 0)));
    }
    if (column.cut > 0) {
        notes.note(fmt::format("The fit leaves out {} count(s) of {} whose days lie partly outside "
                               "the period.",
                               column.cut, name));
    }
    if (!negative.empty()) {
        notes.note(fmt::format("A count cannot be negative, so the fit leaves out {} on day(s) {}.",
                               name, join(negative)));
    }
    const auto fractional = [](double value) { return value != std::round(value); };
    if (is_count_law && std::ranges::any_of(series.observations, fractional, &Observation::value)) {
        notes.warn(name +
                   " has fractions, but its likelihood is for counts of events. If it is a "
                   "rate or a share, the standard errors are wrong: use likelihood: normal.");
    }
}

} // namespace

bool ObservedSeries::has_long_counts() const {
    return std::ranges::any_of(observations,
                               [](const Observation& one) { return one.days_covered > 1; });
}

Observations::Observations(const Calibration& calibration, const data::Dataset& data,
                           double start_date, Notes& notes) {
    const Table table = data.table(0);
    const double origin = origin_of(calibration.fit_where, table, start_date);
    for (const FittedSeries& entry : calibration.fit) {
        add(entry, data, table, origin, notes);
    }
    if (series_.size() > 1) {
        settle_short_series(notes);
    }
}

/// A noise parameter that is fitted to one or two values lets the fit ignore them, or else makes it
/// meet them exactly.
void Observations::settle_short_series(Notes& notes) {
    for (ObservedSeries& series : series_) {
        const std::size_t count = series.observations.size();
        if (count > 2 || !series.noise.is_fitted()) {
            continue;
        }
        const std::string start =
            fmt::format("{} has {} value(s), too few to tell", in_quotes(series.name), count);
        if (series.noise.law == search::ErrorLaw::negative_binomial) {
            series.noise.law = search::ErrorLaw::poisson;
            notes.note(fmt::format("{} its k, so it is taken as a Poisson count. To allow more "
                                   "scatter, write: {{column: {}, k: 10}}",
                                   start, series.name));
            continue;
        }
        const double largest = std::max(std::abs(series.observations.front().value),
                                        std::abs(series.observations.back().value));
        series.noise.given = largest > 0 ? largest / 10 : 1;
        notes.warn(fmt::format("{0} how precise it is, so its standard deviation is assumed to be "
                               "{1:.3g}. Give the true one, as in: {{column: {2}, sd: {1:.3g}}}",
                               start, series.noise.given, series.name));
    }
}

void Observations::add(const FittedSeries& entry, const data::Dataset& data, const Table& table,
                       double origin, Notes& notes) {
    const double delay = entry.delay;
    const Node& name = entry.column;
    const Column& column = column_named(name, table);
    if (std::ranges::count(series_, column.name, &ObservedSeries::name) > 0) {
        name.refuse(in_quotes(column.name) + " is fitted twice", "Keep one of its signals.");
    }

    const Expression& signal = entry.signal;
    const bool is_rise = is_rise_call(signal.root()) && signal.root().arguments.size() == 1;
    refuse_inner_rise(signal, is_rise ? signal.root().arguments.front() : signal.root());

    ObservedSeries series{column.name, column.unit, entry.signal.text(), is_rise, entry.noise};
    const data::ReportedSeries reported = data.reports(0, column.name);
    take_reports(series, reported, origin, delay, series.noise.law != search::ErrorLaw::normal,
                 notes);
    check_signal_kind(series, reported, name, notes);
    if (series.observations.empty()) {
        name.refuse(fmt::format("{} has no value from day {} on", in_quotes(column.name),
                                delay + (is_rise ? 1 : 0)),
                    R"(Check "start_date", "period" and "regions".)");
    }
    if (count() + series.observations.size() > limits::days.value()) {
        throw over_limit(limits::days, entry.signal.where(), "the fitted series together are",
                         R"(Narrow "period", or fit fewer series.)");
    }
    add_samples(series, entry);
    series_.push_back(std::move(series));
}

void Observations::add_samples(ObservedSeries& series, const FittedSeries& entry) {
    // Without its name, the call to rise() is its argument in brackets.
    const std::string level = series.is_rise
                                  ? entry.signal.text().substr(entry.signal.text().find('('))
                                  : entry.signal.text();
    double sampled = missing;
    const auto sample = [&](double time) {
        if (time != sampled) {
            metrics_.emplace_back(fmt::format("at({}, {})", level, time), entry.signal.where());
            sampled = time;
        }
        return metrics_.size() - 1;
    };
    for (Observation& one : series.observations) {
        const double end = one.last_day - entry.delay;
        one.first_sample = sample(std::max(0.0, end - one.days_covered + (series.is_rise ? 0 : 1)));
        while (!series.is_rise && sampled < end) {
            sample(sampled + 1);
        }
        one.last_sample = sample(end);
    }
    last_day_ = std::max(last_day_, sampled);
}

std::size_t Observations::count() const {
    std::size_t count = 0;
    for (const ObservedSeries& series : series_) {
        count += series.observations.size();
    }
    return count;
}

std::size_t Observations::width() const {
    return count() + static_cast<std::size_t>(std::ranges::count_if(
                         series_, &search::Noise::is_predicted, &ObservedSeries::noise));
}

std::vector<std::string> Observations::noise_names() const {
    std::vector<std::string> names;
    for (const ObservedSeries& series : series_) {
        if (series.noise.is_fitted()) {
            names.push_back("noise." + series.name +
                            (search::is_for_counts(series.noise.law) ? ".k" : ".sd"));
        }
    }
    return names;
}

search::Likelihood Observations::likelihood() const {
    search::Likelihood likelihood;
    for (const ObservedSeries& series : series_) {
        std::vector<double> values;
        std::ranges::transform(series.observations, std::back_inserter(values),
                               &Observation::value);
        likelihood.add_series(values, series.noise);
    }
    return likelihood;
}

void Observations::predict(std::span<const double> metrics, std::span<double> predicted) const {
    std::size_t next = 0;
    for (const ObservedSeries& series : series_) {
        for (const Observation& one : series.observations) {
            const auto samples =
                metrics.subspan(one.first_sample, one.last_sample + 1 - one.first_sample);
            predicted[next++] = series.is_rise
                                    ? samples.back() - samples.front()
                                    : std::accumulate(samples.begin(), samples.end(), 0.0);
        }
    }
}

} // namespace cordon
