#include "study/stages/calibrate/unexplained.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/findings.hpp"
#include "study/stages/calibrate/series_reader.hpp"

#include <fmt/format.h>

namespace cordon {

std::optional<InputError> find_unexplained(const Observations& observations,
                                           std::span<const double> predicted, bool is_lenient,
                                           double start_date, Notes& notes) {
    constexpr const char* checks = "Check the start date, the delay, the first infections and the "
                                   "bounds, or leave those days out with \"period\".";
    const std::vector<std::size_t> ruled_out = observations.likelihood().ruled_out(predicted);
    std::size_t place = 0;
    for (const ObservedSeries& series : observations.series()) {
        data::Listing days(5);
        double first_value = missing;
        double first_predicted = missing;
        bool any_met = false;
        for (const Observation& one : series.observations) {
            if (!std::ranges::binary_search(ruled_out, place)) {
                any_met = any_met || one.value > 0;
            } else {
                first_value = days.empty() ? one.value : first_value;
                first_predicted = days.empty() ? predicted[place] : first_predicted;
                days.add(name_of_day(one.day, start_date));
            }
            ++place;
        }
        if (days.empty()) {
            continue;
        }
        const search::ErrorLaw law = series.noise.law;
        const std::string name = in_quotes(series.name);
        if (is_lenient && any_met && law != search::ErrorLaw::binomial &&
            law != search::ErrorLaw::lognormal) {
            notes.warn(fmt::format(
                "{} has counts on {}, for which the model predicts none. Its likelihood rules them "
                "out, so each is given a fixed cost, and log_likelihood means nothing. {}",
                name, days.text(), checks));
            continue;
        }
        const bool is_certain = law == search::ErrorLaw::binomial && first_predicted > 0.5;
        return InputError(
            series.entry.column.where,
            fmt::format("the fit finds no values that can explain {} on {}: the {} is {}, and the "
                        "model predicts {}",
                        name, days.text(), days.size() > 1 ? "first" : "report",
                        format_number(first_value),
                        is_certain ? "a chance of " + format_number(first_predicted, 3) : "none"),
            is_certain ? "The signal of a binomial count is a share from 0 to 1, such as R / N."
                       : checks);
    }
    return std::nullopt;
}

std::string describe_undefined(const Observations& observations, std::span<const double> metrics,
                               double start_date) {
    observations.predictor().check_delays(metrics);
    std::vector<double> predicted(observations.width());
    observations.predict(metrics, predicted);
    std::size_t report = 0;
    std::size_t noise = observations.count();
    for (const ObservedSeries& series : observations.series()) {
        for (const Observation& one : series.observations) {
            if (!std::isfinite(predicted[report++])) {
                return fmt::format("the signal {} is undefined on {}", in_quotes(series.signal),
                                   name_of_day(one.day, start_date));
            }
        }
        if (series.noise.is_predicted && !(predicted[noise++] > 0)) {
            return fmt::format("the noise of {} must be above 0, but {} is {}",
                               in_quotes(series.name), in_quotes(series.entry.noise_formula.text),
                               predicted[noise - 1]);
        }
    }
    return "a signal is undefined on a day of the data";
}

void warn_of_prediction(const Observations& observations, const Prediction& prediction,
                        bool has_forecast, Notes& notes) {
    for (const std::size_t index : prediction.not_shares) {
        notes.warn(
            fmt::format("{} is a binomial's chance, but is above 1 in much of the bounds. It "
                        "must be a share, such as R / N, and not a count or a percentage.",
                        in_quotes(observations.series()[index].signal)));
    }
    if (prediction.sound_share < 0.5) {
        notes.add({has_forecast ? Severity::warning : Severity::note,
                   fmt::format("Most draws from the fit's normal distribution fit the data badly, "
                               "so the {} on the others, and may be too narrow. \"method: bayes\" "
                               "needs no such approximation.",
                               has_forecast ? "forecast rests" : "predictive bands rest")});
    }
}

} // namespace cordon
