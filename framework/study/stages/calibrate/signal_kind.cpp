#include "study/stages/calibrate/signal_kind.hpp"

#include "core/text.hpp"
#include "data/cadence.hpp"
#include "data/series_names.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

using data::SeriesKind;

std::string remedy_for_total(const std::string& column) {
    return fmt::format(R"(write "cumulative: [{}]" beside its file, and fit {})",
                       Node::scalar(column).to_yaml(), in_quotes("new_" + column));
}

void check_not_total(const ObservedSeries& series, const data::ReportedSeries& column,
                     const Node& name, Notes& notes) {
    const data::Reporting& reporting = column.reporting;
    const std::string quoted = in_quotes(series.column);
    if (reporting.kind == SeriesKind::total) {
        const std::string cause =
            quoted + " is a running total, but daily() and rise() give counts";
        if (reporting.is_guessed) {
            name.refuse(cause, "For its counts, " + remedy_for_total(series.column) + '.');
        }
        name.refuse(cause,
                    fmt::format("Fit new_{}.", series.column) +
                        (data::is_running_total(series.column)
                             ? fmt::format(" If the file's column holds counts, also write beside "
                                           "its file: columns: {{new_{0}: {0}}}",
                                           series.column)
                             : ""));
    }
    if (reporting.kind != SeriesKind::count && column.looks_like_total) {
        notes.warn(fmt::format(
            "{0} rises like a running total, but is fitted as counts. If it is a total, {1}. If it "
            "holds counts, write \"columns: {{new_cases: {2}}}\" there, and fit new_cases.",
            quoted, remedy_for_total(series.column), Node::scalar(series.column).to_yaml()));
    }
}

/// For reports that lie days apart, though each is taken as one day's.
void check_spacing(const ObservedSeries& series, const data::ReportedSeries& column,
                   const Node& name, Notes& notes) {
    if (column.reporting.is_daily || !column.reporting.stretches.empty()) {
        return;
    }
    data::ReportDays days;
    for (const data::Report& report : column.reports) {
        days.push_back(static_cast<std::size_t>(report.days.last - column.reports[0].days.last));
    }
    const std::size_t cadence = data::cadence(days);
    if (cadence == 0 && !data::are_mostly_apart(days)) {
        return;
    }
    const std::string cause = fmt::format(
        "the values of {} are mostly not a day apart, and nothing says which days each covers",
        in_quotes(series.column));
    std::string remedy = fmt::format(
        "Beside its file, write {}, in place of any \"weekly: keep\"; or \"covers: day\" if each "
        "is one day's count.",
        cadence == data::shortest_month ? R"("covers: month" or "covers: since_previous")"
        : cadence != 0                  ? R"("weekly: ending" or "weekly: starting")"
                                        : R"("covers: since_previous")");
    if (series.is_rise && column.reporting.kind != SeriesKind::count) {
        const std::string as_total = remedy_for_total(series.column) + '.';
        remedy = column.looks_like_total
                     ? "It rises like a running total. If it is one, " + as_total +
                           "\nOnly if it holds counts: " + remedy
                     : remedy + " If it is a running total, instead " + as_total;
    }
    if (series.is_rise && (cadence != 0 || trim(series.signal).starts_with("rise"))) {
        name.refuse(cause, remedy);
    }
    notes.warn("The fit compares each value with one day of the model, but " + cause + ". " +
               remedy);
}

} // namespace

void check_signal_kind(const ObservedSeries& series, const data::ReportedSeries& column,
                       const Node& name, Notes& notes) {
    const data::Reporting& reporting = column.reporting;
    const std::string quoted = in_quotes(series.column);
    if (series.is_rise) {
        if (reporting.kind == SeriesKind::reading && !reporting.is_guessed) {
            name.refuse(quoted + " is a reading, but daily() and rise() give counts",
                        "Fit the signal itself, or take the column out of \"readings\".");
        }
        check_not_total(series, column, name, notes);
        check_spacing(series, column, name, notes);
    } else if (series.noise.law == search::ErrorLaw::binomial) {
        if (series.has_long_counts()) {
            notes.note(
                fmt::format("The chance in each count of {} is the mean of {} over its days.",
                            quoted, in_quotes(series.signal)));
        } else if (reporting.kind == SeriesKind::total && !reporting.is_guessed) {
            name.refuse(quoted + " is a running total, but a binomial count is one report's own",
                        fmt::format("Fit new_{}.", series.column));
        }
    } else if (series.has_long_counts()) {
        notes.warn(fmt::format(
            "Each value of {0} is taken as a count that covers several days, but {1} is a level, "
            "so "
            "it was added up over those days. For counts, fit rise(...) of a running total in the "
            "model. If {0} is a level itself, list it under \"readings\" beside its file.",
            quoted, in_quotes(series.signal)));
    } else if (reporting.kind == SeriesKind::count) {
        check_spacing(series, column, name, notes);
    }
}

} // namespace cordon
