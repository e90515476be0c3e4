#include "study/stages/calibrate/summary.hpp"

#include "core/text.hpp"
#include "study/stages/calibrate/posterior_tables.hpp"
#include "study/stages/headings.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace cordon {
namespace {

using search::ErrorLaw;
using search::Estimate;

/// The standard errors that a 95% interval reaches either way. The likeliest k takes no account of
/// the values fitted beside it, and is itself uncertain. Allowing for both, as least squares does
/// for its variance, takes the intervals of 20 counts from 89% coverage to about 94%.
double errors_in_interval(const Observations& observations, std::size_t fitted) {
    const auto fits_noise_of = [&](ErrorLaw law) {
        return std::ranges::any_of(observations.series(), [&](const ObservedSeries& series) {
            return series.noise.law == law && series.noise.is_fitted();
        });
    };
    const bool fits_k = fits_noise_of(ErrorLaw::negative_binomial);
    if (!fits_k && !fits_noise_of(ErrorLaw::normal) && !fits_noise_of(ErrorLaw::lognormal)) {
        return 1.959964;
    }
    const auto freedom = static_cast<double>(observations.count() - fitted);
    return boost::math::quantile(boost::math::students_t(freedom), 0.975) *
           (fits_k ? std::sqrt(static_cast<double>(observations.count()) / freedom) : 1);
}

/// The end of an interval, which on a log scale is symmetric in ratios.
double interval_end(const search::Range& range, double value, double reach) {
    const double end = range.log ? value * std::exp(reach / value) : value + reach;
    return std::isnan(end) ? missing : std::clamp(end, range.min, range.max);
}

} // namespace

FitSummary::FitSummary(std::vector<Input> inputs, const Fitter& fitter, double start_date)
    : inputs_(std::move(inputs)), fitter_(fitter), observations_(fitter.observations()),
      start_date_(start_date) {}

std::vector<Heading> FitSummary::headings() const {
    const bool is_bayes = fitter_.layout().has_value();
    std::vector<Heading> headings;
    for (const Input& input : inputs_) {
        headings.push_back({Heading::Part::calibrated,
                            {.name = input.name, .title = input.title, .unit = input.unit}});
        headings.push_back(
            {Heading::Part::diagnostic,
             {.name = input.name + "_se",
              .title = (is_bayes ? "Standard deviation of " : "Standard error of ") + input.name,
              .unit = input.unit}});
    }
    for (const auto& [name, title] : {std::pair("log_likelihood", "Log-likelihood"),
                                      std::pair("aic", "Akaike's information criterion"),
                                      std::pair("r_squared", "Share of variance explained")}) {
        headings.push_back({Heading::Part::diagnostic, {.name = name, .title = title}});
    }
    if (fitter_.has_filter()) {
        headings.push_back(
            {Heading::Part::diagnostic,
             {.name = "log_likelihood_se", .title = "Monte Carlo error of the log-likelihood"}});
        headings.push_back(
            {Heading::Part::diagnostic, {.name = "particles", .title = "Particles"}});
    }
    if (is_bayes) {
        headings.push_back(
            {Heading::Part::diagnostic, {.name = "log_evidence", .title = "Log evidence"}});
        headings.push_back(
            {Heading::Part::diagnostic,
             {.name = "log_evidence_se", .title = "Monte Carlo error of the log evidence"}});
    }
    headings.push_back(
        {Heading::Part::diagnostic,
         {.name = "fit_converged",
          .type = ColumnType::boolean,
          .title = is_bayes ? "The chains converged" : "The fit found one clear maximum"}});
    return headings;
}

std::vector<double> FitSummary::values(const Fit& fit) const {
    const Estimate& estimate = fit.estimate.value();
    std::vector<double> values;
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
        values.insert(values.end(), {estimate.point[i], estimate.standard_errors[i]});
    }
    double worst = missing;
    for (const search::SeriesFit& series : estimate.series) {
        worst = std::fmin(worst, series.r_squared);
    }
    const auto noises = static_cast<std::size_t>(std::ranges::count_if(
        observations_.series(), &search::Noise::is_fitted, &ObservedSeries::noise));
    const std::size_t fitted = search::count_free(estimate.law.ranges) + noises;
    // Akaike's criterion holds only at the likelihood's own maximum.
    const double aic = fit.posterior || estimate.has_priors
                           ? missing
                           : 2 * (static_cast<double>(fitted) - estimate.log_likelihood);
    // The mean of a curved posterior lies off its ridge, so the best draw speaks for it. Among a
    // filter's estimates, the best is only the luckiest.
    const double log_likelihood = fit.posterior && !fitter_.has_filter()
                                      ? std::ranges::max(fit.posterior->posterior.log_likelihoods)
                                      : estimate.log_likelihood;
    values.insert(values.end(), {log_likelihood, aic, worst});
    if (fitter_.has_filter()) {
        values.insert(values.end(),
                      {fit.filter.standard_error, static_cast<double>(fit.filter.particles)});
    }
    if (fitter_.layout()) {
        // With no value left free, the prior is one point.
        const search::Evidence evidence =
            fit.posterior ? fit.posterior->posterior.evidence
                          : search::Evidence{estimate.log_likelihood,
                                             fitter_.has_filter() ? fit.filter.standard_error : 0};
        values.insert(values.end(), {evidence.log, evidence.standard_error});
    }
    values.push_back(estimate.converged() ? 1 : 0);
    return values;
}

std::vector<Outline> FitSummary::outlines() const {
    const std::size_t series = observations_.series().size();
    std::vector<Outline> outlines =
        fitter_.layout() ? posterior_outlines(fitter_.names().size(), *fitter_.layout())
                         : std::vector<Outline>{{"fit_values", inputs_.size(), 5}};
    outlines.insert(outlines.begin(), course_outline(observations_));
    outlines.push_back({"fit_series", series, 8});
    return outlines;
}

std::vector<Table> FitSummary::tables(const Fit& fit) const {
    const Estimate& estimate = fit.estimate.value();
    std::vector<Table> tables;
    if (fit.posterior) {
        tables = posterior_tables(*fit.posterior, fitter_.names(), fitter_.layout().value());
    } else if (!inputs_.empty()) {
        tables.push_back(value_table(estimate));
    }
    tables.insert(tables.begin(),
                  course_table(observations_, estimate.predicted, *fit.prediction, start_date_));
    tables.push_back(series_table(estimate));
    return tables;
}

Table FitSummary::value_table(const Estimate& estimate) const {
    Table table{"fit_values",
                {{.name = "path", .type = ColumnType::text, .title = "Fitted value"},
                 {.name = "value", .title = "Estimate"},
                 {.name = "value_se", .title = "Standard error"},
                 {.name = "value_lower", .title = "95% interval from"},
                 {.name = "value_upper", .title = "to"}}};
    const double errors = errors_in_interval(observations_, estimate.fitted);
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
        const search::Range& range = estimate.law.ranges[i];
        const double value = estimate.point[i];
        const double error = estimate.standard_errors[i];
        append_row(table, inputs_[i].name,
                   {value, error, interval_end(range, value, -errors * error),
                    interval_end(range, value, errors * error)});
    }
    return table;
}

Table FitSummary::series_table(const Estimate& estimate) const {
    Table table{"fit_series",
                {{.name = "series", .type = ColumnType::text, .title = "Series"},
                 {.name = "observations", .title = "Observations"},
                 {.name = "rss", .title = "Residual sum of squares"},
                 {.name = "r_squared", .title = "Share of variance explained"},
                 {.name = "autocorrelation", .title = "Correlation of successive residuals"},
                 {.name = "sd", .title = "Standard deviation of the errors"},
                 {.name = "scatter", .title = "Variance over Poisson's"},
                 {.name = "k", .title = "Dispersion k"}}};
    for (std::size_t i = 0; i < estimate.series.size(); ++i) {
        const ObservedSeries& series = observations_.series()[i];
        const search::SeriesFit& fit = estimate.series[i];
        const auto under = [&](ErrorLaw law, double value) {
            return series.noise.law == law ? value : missing;
        };
        append_row(
            table, series.name,
            {static_cast<double>(series.observations.size()), fit.rss, fit.r_squared,
             fit.autocorrelation, search::is_for_counts(series.noise.law) ? missing : fit.noise,
             under(ErrorLaw::poisson, fit.scatter), under(ErrorLaw::negative_binomial, fit.noise)});
    }
    // Each law's column stays only if some series has that law.
    const auto is_unused = [](const Column& column) {
        return std::ranges::all_of(column.numbers, [](double cell) { return std::isnan(cell); });
    };
    table.columns.erase(std::remove_if(table.columns.end() - 3, table.columns.end(), is_unused),
                        table.columns.end());
    return table;
}

} // namespace cordon
