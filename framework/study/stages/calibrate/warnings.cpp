#include "study/stages/calibrate/warnings.hpp"

#include "core/text.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

std::string names_at(std::span<const std::size_t> indices, std::span<const Input> inputs) {
    std::vector<std::string> names;
    for (const std::size_t i : indices) {
        names.push_back(inputs[i].name);
    }
    return join(names);
}

void warn_of_search(const search::Estimate& estimate, std::span<const Input> inputs, bool only_row,
                    Notes& notes) {
    if (!estimate.confirmed || estimate.still_gaining) {
        notes.warn(fmt::format("The fit has not converged: {}, so a better fit may exist. Narrow "
                               "the bounds, give \"scale: log\" to values that span powers of "
                               "ten, or raise calibrate.evaluations.",
                               estimate.confirmed
                                   ? "it was still gaining when its steps ran out"
                                   : "no two of its searches ended at its best point"));
    }
    const std::optional<search::SecondMode>& mode = estimate.second_mode;
    if (!mode) {
        return;
    }
    std::vector<std::string> values;
    for (const std::size_t i : mode->differing) {
        values.push_back(only_row ? fmt::format("{} = {:.4g} (not {:.4g})", inputs[i].name,
                                                mode->point[i], estimate.point[i])
                                  : "another " + inputs[i].name);
    }
    const std::string text = fmt::format(
        "The likelihood has a second mode, outside the intervals, with {}{}.", join(values),
        only_row ? fmt::format(". Its log-likelihood is {:.2f}, against {:.2f}",
                               mode->log_likelihood, estimate.log_likelihood)
                 : "");
    if (mode->is_rival) {
        notes.warn(text +
                   " The data do not choose between the two, and the standard errors "
                   "describe one alone. Rule one out by the bounds, or fit a further series.");
    } else {
        notes.note(text + " The data prefer the one that is reported.");
    }
}

void warn_of_values(const search::Estimate& estimate, std::span<const Input> inputs, Notes& notes) {
    if (!estimate.entangled.empty()) {
        notes.warn(
            fmt::format("The data cannot tell apart {}: a change in one can be made up for by "
                        "another. Fix one from other knowledge, or fit a further series.",
                        names_at(estimate.entangled, inputs)));
    }
    std::vector<std::string> untaught;
    untaught.reserve(estimate.untaught.size());
    for (const std::size_t i : estimate.untaught) {
        untaught.push_back(inputs[i].name);
    }
    warn_of_untaught(untaught, notes);
    for (const std::size_t i : estimate.loose) {
        notes.warn(fmt::format("The data do not pin down {}: other values fit about as well.",
                               inputs[i].name));
    }
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        const search::Range& range = estimate.law.ranges[i];
        const bool is_low = estimate.law.mean[i] < 0.5;
        const double bound = is_low ? range.min : range.max;
        // Under very wide bounds a value may be near one as a share, yet many errors away.
        const double reach =
            std::fmin(1e-9 * range.stretch(bound), 1e-3 * estimate.standard_errors[i]);
        if (range.is_free() && std::abs(estimate.point[i] - bound) <= reach) {
            notes.warn(fmt::format("The fit puts {} at its {}, {}. A better fit may lie beyond it, "
                                   "and the standard errors are only a guide.",
                                   inputs[i].name, is_low ? "min" : "max", bound));
        }
    }
}

void warn_of_residuals(const ObservedSeries& series, const search::SeriesFit& fit, Notes& notes) {
    const std::string name = in_quotes(series.name);
    const auto count = static_cast<double>(series.observations.size());
    // A flat series leaves nothing to explain, so a low R squared alone is no fault.
    if (fit.r_squared < 0.3 && fit.autocorrelation > 0.3) {
        notes.warn(
            fmt::format("{} follows {} poorly. Check that their units agree{}, and the bounds.",
                        in_quotes(series.signal), name,
                        series.is_rise ? "" : ", that counts are fitted by rise(...)"));
    } else if (fit.r_squared < 1 - 1e-9 && fit.autocorrelation > 0.5) {
        notes.warn(fmt::format(
            "The fit stays above or below {} for days on end, so its "
            "standard errors are too small. The model may lack something{}.",
            name, series.is_rise ? "" : "; and a running total is better fitted by rise(...)"));
    }
    // The scatter has a mean of 1 and a variance of 2 / count if the law holds.
    if (!series.noise.is_fitted() && fit.scatter > 1.5 + 3 * std::sqrt(2 / count)) {
        notes.warn(series.noise.law == search::ErrorLaw::poisson && count > 2
                       ? name + " scatters more than Poisson's law allows, so the standard errors "
                                "are too small. Try likelihood: negative_binomial."
                       : "The fit misses " + name +
                             " by more than its noise allows. It may "
                             "conflict with the other data, or with the model.");
    }
}

} // namespace

void warn_of_series(const search::Estimate& estimate, const Observations& observations,
                    Notes& notes) {
    for (std::size_t i = 0; i < estimate.series.size(); ++i) {
        warn_of_residuals(observations.series()[i], estimate.series[i], notes);
    }
}

void warn_of_untaught(std::span<const std::string> paths, Notes& notes) {
    if (!paths.empty()) {
        notes.warn(
            fmt::format("The data taught next to nothing about {}: what is reported is the prior.",
                        join(std::vector(paths.begin(), paths.end()))));
    }
}

void warn_of_fit(const search::Estimate& estimate, std::span<const Input> inputs,
                 const Observations& observations, bool only_row, Notes& notes) {
    warn_of_search(estimate, inputs, only_row, notes);
    warn_of_values(estimate, inputs, notes);
    warn_of_series(estimate, observations, notes);
    for (std::size_t i = 0; i < estimate.series.size(); ++i) {
        const ObservedSeries& series = observations.series()[i];
        const std::size_t count = series.observations.size();
        if (estimate.series.size() > 1 && series.noise.is_fitted() &&
            count <= std::max<std::size_t>(5, estimate.fitted)) {
            notes.warn(fmt::format(
                "The noise of {} is fitted to only {} values, so they may get far too much weight "
                "or too little. Give it, as in: {{column: {}, {}: NUMBER}}",
                in_quotes(series.name), count, series.column,
                search::is_for_counts(series.noise.law) ? "k" : "sd"));
        }
    }
}

} // namespace cordon
