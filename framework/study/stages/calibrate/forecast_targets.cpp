#include "study/stages/calibrate/forecast_targets.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "study/stages/calibrate/long_table.hpp"
#include "study/stages/calibrate/series_reader.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

constexpr double mean_month = 365.25 / 12;

/// The median gap between the latest reports. NaN for a few surveys, which set no pace.
double usual_step(std::span<const Observation> reports, double start_date) {
    constexpr std::size_t latest = 15;
    std::vector<double> gaps;
    for (std::size_t i = reports.size() - 1; i > 0 && gaps.size() < latest; --i) {
        gaps.push_back(reports[i].last_day - reports[i - 1].last_day);
    }
    std::ranges::sort(gaps);
    const Observation& last = reports.back();
    const bool has_pace = gaps.size() >= 3 || (!gaps.empty() && gaps.back() == last.days_covered);
    double step = !has_pace ? missing : gaps[(gaps.size() - 1) / 2];
    // Counts of whole weeks are still weekly where some weeks are missing.
    if (last.days_covered >= 7) {
        step = std::fmin(step, last.days_covered);
    }
    const auto starts_month = [&](double day) {
        return format_date(start_date + day).ends_with("-01");
    };
    return step >= 28 && step <= 31 && (starts_month(last.last_day + 1) || starts_month(last.day))
               ? mean_month
               : step;
}

/// The report after `one`, of which the value is not known.
Observation next_report(const Observation& one, double step, bool covers_step, double start_date) {
    double days = step;
    if (step == mean_month) {
        // A reading that is dated the 1st moves by its own month, and a month's end by the next.
        const std::chrono::year_month_day date(to_sys_days(start_date + one.last_day + 1));
        days = static_cast<unsigned>((date.year() / date.month() / std::chrono::last).day());
    }
    const double last_day = one.last_day + days;
    const bool is_named_by_start = one.days_covered > 1 && one.day < one.last_day;
    return {is_named_by_start ? one.day + one.days_covered : last_day, missing, last_day,
            covers_step ? days : 1, one.trials};
}

bool overlap(const Observation& one, const Observation& other) {
    return one.last_day - one.days_covered < other.last_day &&
           other.last_day - other.days_covered < one.last_day;
}

/// Adds reports at the series' pace, wherever the data have none. Says whether it added any.
bool add_unreported(ObservedSeries& future, Observation one, double step, double origin, double end,
                    double start_date) {
    const std::vector<Observation> known = future.observations;
    const bool covers_step = one.days_covered > 1;
    auto next_known = known.begin();
    while (!std::isnan(step)) {
        one = next_report(one, step, covers_step, start_date);
        if (one.last_day > end) {
            break;
        }
        while (next_known != known.end() &&
               next_known->last_day <= one.last_day - one.days_covered) {
            ++next_known;
        }
        if (one.last_day > origin && (next_known == known.end() || !overlap(one, *next_known))) {
            future.observations.push_back(one);
        }
    }
    std::ranges::sort(future.observations, {}, &Observation::last_day);
    return future.observations.size() > known.size();
}

/// The fit's data with their period ending on `end`. None if the period has no end to move.
std::optional<DataRequest> data_until(DataRequest data, double end, double start_date) {
    Node* const to = data.period.find("to");
    if (to == nullptr || !to->is_scalar()) {
        return std::nullopt;
    }
    to->text = parse_number(to->text) ? to_text(end) : format_date(start_date + end);
    return data;
}

} // namespace

ForecastTargets forecast_targets(const StageSetup& setup, const Observations& fitted) {
    const Calibration& calibration = *setup.scenario.calibrate;
    const double start_date = setup.scenario.start_date;
    Notes& notes = setup.context.notes;
    ForecastTargets targets{-infinity};
    for (const ObservedSeries& series : fitted.series()) {
        targets.origin = std::max(targets.origin, series.observations.back().last_day);
    }
    const double end = targets.origin + static_cast<double>(calibration.forecast);
    std::optional<LongTable> later;
    if (auto data = data_until(setup.scenario.with(calibration.with).data, end, start_date)) {
        later.emplace(setup.context, std::move(*data), calibration.fit);
    }

    std::size_t count = 0;
    double soonest = infinity;
    for (const ObservedSeries& series : fitted.series()) {
        ObservedSeries future = series;
        future.observations.clear();
        if (later) {
            Notes repeated; // The fit has given them for this series.
            future.observations =
                read_series(series.entry, later->source_of(series.entry), start_date, repeated)
                    .observations;
            std::erase_if(future.observations, [&](const Observation& one) {
                return one.last_day <= targets.origin || one.last_day > end;
            });
        }
        const Observation& last = series.observations.back();
        const double step = usual_step(series.observations, start_date);
        if (add_unreported(future, last, step, targets.origin, end, start_date) &&
            !series.entry.out_of.is_empty() && !parse_number(series.entry.out_of.text)) {
            notes.note(fmt::format("Where the data do not say how many are tested, the forecast of "
                                   "{} takes {}, as in its last fitted report.",
                                   in_quotes(series.name), last.trials));
        }
        if (future.observations.empty()) {
            notes.note(fmt::format("{} has no report due in the days of the forecast.",
                                   in_quotes(series.name)));
        }
        count += future.observations.size();
        if (count > limits::days.value()) {
            throw over_limit(limits::days, calibration.forecast_where,
                             "the forecasts of all the series together are",
                             "Forecast fewer days.");
        }
        soonest = std::fmin(soonest, std::ceil(step));
        targets.steps.push_back(std::isnan(step) ? 1 : step);
        targets.series.push_back(std::move(future));
    }
    if (count == 0) {
        throw InputError(calibration.forecast_where,
                         fmt::format("no report is due in the {} day(s) after {}",
                                     calibration.forecast, name_of_day(targets.origin, start_date)),
                         std::isinf(soonest)
                             ? "A series needs four reports to show when the next is due."
                             : fmt::format("\"forecast\" counts days. For the next four reports, "
                                           "write: forecast: {}",
                                           4 * soonest));
    }
    return targets;
}

} // namespace cordon
