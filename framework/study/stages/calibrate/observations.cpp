#include "study/stages/calibrate/observations.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "study/stages/calibrate/long_table.hpp"
#include "study/stages/calibrate/other_units.hpp"
#include "study/stages/calibrate/series_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace cordon {

Observations::Observations(const StageSetup& setup) {
    const Calibration& calibration = *setup.scenario.calibrate;
    const Variant scenario = setup.scenario.with(calibration.with);
    if (scenario.data.sources.is_empty()) {
        throw InputError(calibration.fit_where, "there are no data to fit",
                         "Add, for example: data: [{file: cases.csv}]");
    }
    Notes& notes = setup.context.notes;
    const LongTable data(setup.context, scenario.data, calibration.fit);
    const GroupSignals signals(setup.simulation.names(), setup.simulation.shapes());
    for (const FittedSeries& written : calibration.fit) {
        for (const FittedSeries& entry : data.expand(written, signals)) {
            add(read_series(entry, data.source_of(entry), scenario.start_date, notes), notes);
        }
    }
    if (series_.size() > 1) {
        settle_short_series(notes);
    }
    check_fit_in_other_unit(calibration, series_, scenario.calendar(), setup.simulation.is_daily());
    predictor_ = Predictor(series_, scenario.calendar());
    predictor_.describe_delays(notes);
}

/// A noise parameter that is fitted to one or two values lets the fit ignore them, or else makes it
/// meet them exactly.
void Observations::settle_short_series(Notes& notes) {
    constexpr double assumed_error = 0.1; // As a share of the value.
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
                                   start, series.column));
            continue;
        }
        const double size = series.noise.law == search::ErrorLaw::lognormal
                                ? 1
                                : std::max(std::abs(series.observations.front().value),
                                           std::abs(series.observations.back().value));
        series.noise.given = size > 0 ? size * assumed_error : 1;
        notes.warn(fmt::format("{0} how precise it is, so its standard deviation is assumed to be "
                               "{1:.3g}. Give the true one, as in: {{column: {2}, sd: {1:.3g}}}",
                               start, series.noise.given, series.column));
    }
}

void Observations::add(ObservedSeries series, Notes& notes) {
    const FittedSeries& entry = series.entry;
    const std::string name = in_quotes(series.name);
    if (std::ranges::count(series_, series.name, &ObservedSeries::name) > 0) {
        entry.column.refuse(name + " is fitted twice", "Keep one of its signals.");
    }
    if (series.observations.empty()) {
        entry.column.refuse(fmt::format("{} has no value from day {} on", name,
                                        fixed_delay(entry) + (series.is_rise ? 1 : 0)),
                            R"(Check "start_date", "period" and "regions".)");
    }
    if (count() + series.observations.size() > limits::days.value()) {
        throw over_limit(limits::days, entry.signal.where(), "the fitted series together are",
                         R"(Narrow "period", or fit fewer series.)");
    }
    if (Node delay = entry.delay; delay.is_map() || !formulas_in(delay).empty()) {
        notes.note(fmt::format(
            "The first reports of {} reach back to before day 0, when its signal is taken to stand "
            "still. If the epidemic was under way by then, start the model earlier, or \"period\" "
            "later.",
            in_quotes(series.column)));
    }
    series_.push_back(std::move(series));
}

std::size_t Observations::count() const {
    std::size_t count = 0;
    for (const ObservedSeries& series : series_) {
        count += series.observations.size();
    }
    return count;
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
        std::vector<double> trials;
        for (const Observation& one : series.observations) {
            values.push_back(one.value);
            trials.push_back(one.trials);
        }
        likelihood.add_series(values, series.noise, trials);
    }
    return likelihood;
}

} // namespace cordon
