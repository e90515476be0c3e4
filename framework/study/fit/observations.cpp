#include "study/fit/observations.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "data/series_names.hpp"
#include "table/records.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cordon {
namespace {

/// The simulation's day for each row of the data.
std::vector<double> days_of(const Node& fit, const Table& data, double start_date) {
    const Column* dates = data.find("date");
    if (dates == nullptr) {
        return data.find("day")->numbers;
    }
    if (std::isnan(start_date) && data.rows() > 0) {
        fit.refuse_key("the data have dates, but the scenario does not say on which date it starts",
                       fmt::format("Add the date of day 0. The data begin with: start_date: {}",
                                   format_date(dates->numbers.front())));
    }
    std::vector<double> days = dates->numbers;
    for (double& day : days) {
        day -= start_date;
    }
    return days;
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

void refuse_inner_daily(const Expression& signal, const Syntax& part) {
    if (part.is_call("daily")) {
        signal.refuse(part, "daily() takes one argument, and must enclose the whole signal",
                      "Write it as in: daily(66e6 * D)");
    }
    for (const Syntax& argument : part.arguments) {
        refuse_inner_daily(signal, argument);
    }
}

/// The rows that can be fitted, with a note on those that cannot.
void take_values(ObservedSeries& series, const Column& column, const std::vector<double>& days,
                 double first_day, bool counts, Notes& notes) {
    std::size_t early = 0;
    std::vector<std::string> negative;
    for (std::size_t row = 0; row < days.size(); ++row) {
        const double value = column.numbers[row];
        if (!std::isfinite(value)) {
            continue;
        }
        if (days[row] < first_day) {
            early += value != 0 ? 1 : 0;
        } else if (counts && value < 0) {
            negative.push_back(to_text(days[row]));
        } else {
            series.days.push_back(days[row]);
            series.values.push_back(value);
        }
    }
    const std::string name = in_quotes(series.name);
    if (early > 0) {
        notes.note(fmt::format("The fit leaves out {} value(s) of {} from before day {}, which the "
                               "model does not reach back to.",
                               early, name, first_day));
    }
    if (!negative.empty()) {
        notes.note(fmt::format("A count cannot be negative, so the fit leaves out {} on day(s) {}.",
                               name, join(negative)));
    }
    const auto fractional = [](double value) { return value != std::round(value); };
    if (counts && std::ranges::any_of(series.values, fractional)) {
        notes.warn(name +
                   " has fractions, but its likelihood is for counts of events. If it is a "
                   "rate or a share, the standard errors are wrong: use likelihood: normal.");
    }
}

} // namespace

Observations::Observations(const Node& fit, const Table& data, double start_date,
                           search::ErrorLaw law, Notes& notes)
    : law_(law) {
    if (!fit.is_map() || fit.items.empty()) {
        fit.refuse(R"("fit" must map signals of the model to columns of the data)",
                   "Write it as in: fit: {daily(66e6 * D): new_deaths}");
    }
    const std::vector<double> days = days_of(fit, data, start_date);
    for (const Node& entry : fit.items) {
        add(entry, data, days, notes);
    }
}

void Observations::add(const Node& entry, const Table& data, const std::vector<double>& days,
                       Notes& notes) {
    double delay = 0;
    if (entry.is_map()) {
        entry.allow_keys("a fitted series", {"column", "delay"});
        if (const Node* given = entry.find("delay")) {
            delay = static_cast<double>(given->as_integer(0, 10'000));
        }
    }
    const Node& name = entry.is_map() ? entry.at("column", "new_deaths") : entry;
    const Column& column = column_named(name, data);
    if (std::ranges::count(series_, column.name, &ObservedSeries::name) > 0) {
        name.refuse(in_quotes(column.name) + " is fitted twice", "Keep one of its signals.");
    }

    const Expression signal(entry.key, entry.key_where);
    const bool daily = signal.root().is_call("daily") && signal.root().arguments.size() == 1;
    refuse_inner_daily(signal, daily ? signal.root().arguments.front() : signal.root());
    if (daily && data::is_running_total(column.name)) {
        name.refuse(
            in_quotes(column.name) + " is a running total, but daily() gives daily counts",
            fmt::format("Fit new_{0}. If the file's column holds daily counts, also write beside "
                        "its file: columns: {{new_{0}: {0}}}",
                        column.name));
    }
    // Without its name, the call to daily() is its argument in brackets.
    const std::string level = daily ? entry.key.substr(entry.key.find('(')) : entry.key;

    ObservedSeries series{column.name, column.unit, entry.key, daily};
    const double first_day = delay + (daily ? 1 : 0);
    take_values(series, column, days, first_day, law_ != search::ErrorLaw::normal, notes);
    if (series.values.empty()) {
        name.refuse(
            fmt::format("{} has no value from day {} on", in_quotes(column.name), first_day),
            R"(Check "start_date", "period" and "regions".)");
    }
    if (count() + series.values.size() > limits::days.value()) {
        throw over_limit(limits::days, entry.key_where, "the fitted series together are",
                         R"(Narrow "period", or fit fewer series.)");
    }
    double sampled = missing;
    const auto sample = [&](double time) {
        if (time != sampled) {
            metrics_.emplace_back(fmt::format("at({}, {})", level, time), entry.key_where);
            sampled = time;
        }
    };
    for (const double day : series.days) {
        if (daily) {
            sample(day - delay - 1);
        }
        sample(day - delay);
        series.samples.push_back(metrics_.size() - 1);
    }
    last_day_ = std::max(last_day_, sampled);
    series_.push_back(std::move(series));
}

std::size_t Observations::count() const {
    std::size_t count = 0;
    for (const ObservedSeries& series : series_) {
        count += series.values.size();
    }
    return count;
}

search::Likelihood Observations::likelihood() const {
    std::vector<std::vector<double>> values(series_.size());
    std::ranges::transform(series_, values.begin(), &ObservedSeries::values);
    return {law_, std::move(values)};
}

void Observations::predict(std::span<const double> metrics, std::span<double> predicted) const {
    std::size_t next = 0;
    for (const ObservedSeries& series : series_) {
        for (const std::size_t sample : series.samples) {
            predicted[next++] = metrics[sample] - (series.daily ? metrics[sample - 1] : 0);
        }
    }
}

} // namespace cordon
