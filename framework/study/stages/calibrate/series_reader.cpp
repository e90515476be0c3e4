#include "study/stages/calibrate/series_reader.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/findings.hpp"
#include "study/stages/calibrate/predictor.hpp"
#include "study/stages/calibrate/signal_kind.hpp"
#include "study/stages/expression_parts.hpp"
#include "table/records.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace cordon {
namespace {

/// The data's day on which the simulation starts.
double origin_of(const Location& where, const Table& data, double start_date, bool is_rise) {
    const Column* dates = data.find("date");
    if (dates != nullptr && std::isnan(start_date) && data.rows() > 0) {
        throw InputError(
            where, "the data have dates, but the scenario does not say on which date it starts",
            fmt::format("Add the date of day 0; a count is fitted only if its days come "
                        "after that. To fit all the data, write: start_date: {}",
                        format_date(dates->numbers.front() - (is_rise ? 1 : 0))));
    }
    return dates != nullptr ? start_date : 0;
}

const Column& column_named(const Node& name, const Table& data, const FittedSeries& entry) {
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
        const std::string subject = entry.rows.items.empty()
                                        ? "the data"
                                        : "the rows of " + in_quotes(entry.rows.items.back().text);
        name.refuse(subject + " have no series " + in_quotes(name.text), suggest(name.text, names));
    }
    return *data.find(names[*found]);
}

bool is_rise_call(const Syntax& part) { return part.is_call("rise") || part.is_call("daily"); }

void refuse_inner_rise(const Expression& signal, const Syntax& inside) {
    if (const Syntax* const call = find_part(inside, is_rise_call)) {
        signal.refuse(*call,
                      call->name + "() takes one argument, and must enclose the whole signal",
                      "Write it as in: " + call->name + "(66e6 * D)");
    }
}

/// How far into an observation's days the model starts; 0 if it has them all.
double days_out_of_reach(const Observation& one, bool is_rise, double delay) {
    return std::max(0.0, delay + one.days_covered - (is_rise ? 0 : 1) - one.last_day);
}

/// Whoever starts the model on the first day of a week or month expects its count to be fitted. But
/// a day's count is the rise up to that day, so the first one lies before the run.
void warn_of_first_day(const ObservedSeries& series, const Observation& first, double origin,
                       Notes& notes) {
    notes.warn(
        fmt::format("The fit leaves out the first count of {}: its {} days begin with day 0, and "
                    "the run starts "
                    "at the end of that day. If the initial values are those before that count, {}",
                    in_quotes(series.name), first.days_covered,
                    series.is_dated ? "write: start_date: " + format_date(origin - 1)
                                    : "number the data's days from 1."));
}

/// To lose a first report or two is usual. To lose over a quarter is more likely a slip.
void tell_of_early(const ObservedSeries& series, std::size_t early, double delay, Notes& notes) {
    const std::size_t all = early + series.observations.size();
    const std::string text =
        fmt::format("The fit leaves out {} value(s) of {} from before day {}, which the model does "
                    "not reach back to.",
                    early, in_quotes(series.name), delay + (series.is_rise ? 1 : 0));
    if (early <= 2 || 4 * early <= all) {
        notes.note(text);
        return;
    }
    notes.warn(fmt::format(
        "{} Only {} are left. To fit them all, {}{}. To leave them out, start \"period\" later.",
        text, series.observations.size(), delay > 0 ? "shorten the delay, or " : "",
        series.is_dated ? "make start_date earlier"
                        : "number the days from a later one. If the numbers are weeks, write "
                          "\"columns: {date: [2004, HEADER]}, weeks: iso\" beside the file"));
}

/// Takes the reports that can be fitted, with a note on those that cannot.
void take_reports(ObservedSeries& series, const data::ReportedSeries& column, double origin,
                  double delay, bool is_count_law, Notes& notes) {
    // A model that starts just within a count's days is taken to start with the outbreak, so its
    // rise from day 0 stands for that count. It may lack this share of the days.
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
        if (lacking == 1 && one.days_covered > 1 && delay == 0) {
            warn_of_first_day(series, one, origin, notes);
        } else if (lacking > most_lacking * one.days_covered) {
            early += value != 0 ? 1 : 0;
        } else if (is_count_law && value < 0) {
            negative.push_back(to_text(one.day));
        } else {
            series.observations.push_back(one);
            if (lacking > 0) {
                notes.warn(fmt::format(
                    "The model has no part in the first {} of the {} days that the first count of "
                    "{} covers, so the fit takes it that nothing happened on them. If something "
                    "did, start the model as many days earlier.",
                    lacking, one.days_covered, name));
            }
        }
    }
    if (early > 0) {
        tell_of_early(series, early, delay, notes);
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

/// A count that was shared among its days and added up again may be off in its last digits.
bool is_whole_count(double value) { return std::abs(value - std::round(value)) < 1e-6; }

/// Whole numbers up to this are exact, and their sums too.
constexpr double most_trials = 1e15;

/// What each report is out of, by its day.
std::map<double, double> trials_by_day(const ObservedSeries& series, const SeriesSource& source,
                                       const Table& table, double origin) {
    const Node& out_of = series.entry.out_of;
    std::map<double, double> trials;
    if (const std::optional<double> number = parse_number(out_of.as_text())) {
        for (const Observation& one : series.observations) {
            trials[one.day] = *number;
        }
        return trials;
    }
    const std::string name = column_named(out_of, table, series.entry).name;
    const data::ReportedSeries tested = source.dataset->reports(source.region, name);
    if (name == series.column) {
        out_of.refuse(in_quotes(name) + " cannot be out of itself",
                      "Name the column of those who were tested.");
    }
    if (tested.reporting.kind == data::SeriesKind::total) {
        out_of.refuse(in_quotes(name) +
                          " is a running total, but each report is out of its own tests",
                      fmt::format("If it is one, write \"out_of: new_tests\", and beside its file "
                                  "\"columns: {{tests: {0}}}\". If it holds each report's own, "
                                  "write the same with \"columns: {{new_tests: {0}}}\".",
                                  name));
    }
    for (const auto& [days, value] : tested.reports) {
        trials[days.dated - origin] = value;
    }
    return trials;
}

void take_trials(ObservedSeries& series, const std::map<double, double>& trials, double start_date,
                 Notes& notes) {
    const Node& out_of = series.entry.out_of;
    data::Listing lacking(10);
    for (Observation& one : series.observations) {
        const std::string day = name_of_day(one.day, start_date);
        const auto found = trials.find(one.day);
        if (found == trials.end()) {
            lacking.add(day);
            one.trials = 0;
            continue;
        }
        const double tested = found->second;
        const std::string facts = fmt::format("{} is {} out of {} on {}", in_quotes(series.name),
                                              format_number(one.value), format_number(tested), day);
        if (!is_whole_count(one.value) || !is_whole_count(tested) || tested < 0 ||
            tested > most_trials) {
            out_of.refuse(facts + ", but a binomial counts whole people",
                          "Fit the number who were positive, not their share or percentage.");
        }
        one.value = std::round(one.value);
        one.trials = std::round(tested);
        if (one.value > one.trials) {
            out_of.refuse(facts + ": more are positive than were tested",
                          "Check that the two columns are not swapped, or correct that row.");
        }
    }
    if (!lacking.empty()) {
        notes.warn(fmt::format("The fit leaves out {} on {}, where {} has no value.",
                               in_quotes(series.name), lacking.text(), in_quotes(out_of.text)));
    }
    std::erase_if(series.observations, [](const Observation& one) { return one.trials == 0; });
}

void check_lognormal(const ObservedSeries& series, double start_date, Notes& notes) {
    // With this, 95% of the reports lie within a factor of 50 either way.
    constexpr double widest_likely_sd = 2;
    for (const Observation& one : series.observations) {
        if (one.value <= 0) {
            series.entry.column.refuse(
                fmt::format("{} is {} on {}, but a lognormal value is above 0",
                            in_quotes(series.name), format_number(one.value),
                            name_of_day(one.day, start_date)),
                "For counts, take likelihood: negative_binomial. If it means that nothing was "
                "measured, empty that cell.");
        }
    }
    if (series.noise.given > widest_likely_sd) {
        notes.warn(fmt::format("The sd of {} is that of its logarithm, so {} lets the fit ignore "
                               "the series. For errors of a tenth, write sd: 0.1.",
                               in_quotes(series.name), series.noise.given));
    }
}

} // namespace

std::string name_of_day(double day, double start_date) {
    return std::isnan(start_date) ? "day " + to_text(day) : format_date(start_date + day);
}

ObservedSeries read_series(const FittedSeries& entry, const SeriesSource& source, double start_date,
                           Notes& notes) {
    const Table table = source.dataset->table(source.region);
    const Expression& signal = entry.signal;
    const bool is_rise = is_rise_call(signal.root()) && signal.root().arguments.size() == 1;
    const double origin = origin_of(signal.where(), table, start_date, is_rise);
    const double dated_from = table.find("date") != nullptr ? start_date : missing;
    const Column& column = column_named(entry.column, table, entry);
    refuse_inner_rise(signal, is_rise ? signal.root().arguments.front() : signal.root());

    const std::string& region = source.dataset->label(source.region);
    ObservedSeries series{entry,       column.name,   column.name, region == "all" ? "" : region,
                          column.unit, signal.text(), is_rise,     entry.noise};
    for (const Node& label : entry.rows.items) {
        series.name += '.' + label.text;
    }
    const search::ErrorLaw law = series.noise.law;
    const data::ReportedSeries reported = source.dataset->reports(source.region, column.name);
    series.is_dated = table.find("date") != nullptr;
    series.holds_counts = reported.reporting.holds_counts();
    take_reports(series, reported, origin, fixed_delay(entry), search::is_for_counts(law), notes);
    check_signal_kind(series, reported, entry.column, notes);
    if (law == search::ErrorLaw::binomial) {
        take_trials(series, trials_by_day(series, source, table, origin), dated_from, notes);
    } else if (law == search::ErrorLaw::lognormal) {
        check_lognormal(series, dated_from, notes);
    }
    return series;
}

} // namespace cordon
