#include "report/fit/verdict.hpp"

#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/choice/choice.hpp"
#include "report/fit/fit_view.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

using Sentences = std::vector<std::string>;

constexpr std::size_t most_names = 6;

struct Convergence {
    std::ptrdiff_t fits = 0;
    std::ptrdiff_t unconverged = 0;
};

Convergence convergence_of(const Result& result) {
    const Column* const column = result.tables.front().find("fit_converged");
    if (column == nullptr || column->type != ColumnType::boolean || !is_dynamic(result)) {
        return {};
    }
    const std::ptrdiff_t unconverged = std::ranges::count(column->numbers, 0.0);
    return {unconverged + std::ranges::count(column->numbers, 1.0), unconverged};
}

std::string convergence_finding(const Result& result, const FitView& fit) {
    const auto [fits, unconverged] = convergence_of(result);
    if (!fit.label.empty()) {
        return unconverged == 0 ? "The fit of every row converged."
                                : fmt::format("The fits of {} of the {} rows did not converge.",
                                              unconverged, fits);
    }
    double rhat = missing;
    double ess = missing;
    for (const double value : fit.values.numbers("rhat")) {
        rhat = std::fmax(rhat, value);
    }
    for (const char* column : {"ess", "ess_tail"}) {
        for (const double value : fit.values.numbers(column)) {
            ess = std::fmin(ess, value);
        }
    }
    if (std::isnan(rhat + ess)) {
        return unconverged > 0
                   ? "The fit did not converge: other values may fit as well, or better."
                   : "The fit converged: no better values were found.";
    }
    return fmt::format(
        "{} R-hat is at most {:.3f}, and each value has at least {} effective draws; "
        "the aims are under 1.01 and over 400.",
        unconverged == 0 ? "The fit converged: its chains agree."
                         : "The fit did not converge, so its intervals may be wrong.",
        rhat, chart::readable(ess));
}

/// Whether so few of `count` reports in a 90% interval are more than three standard errors short.
bool is_too_few(double inside, double count) {
    return inside < 0.9 * count - 3 * std::sqrt(0.09 * count);
}

std::string over_rows(std::span<const FitView> fits) {
    return fits.size() > 1 ? fmt::format(" in {} rows", fits.size()) : "";
}

void add_band_finding(std::span<const FitView> fits, Sentences& findings) {
    double all_inside = 0;
    double all = 0;
    std::vector<std::string> missed;
    for (const FitView& fit : fits) {
        for (const std::string& name : fit.series()) {
            const std::vector<double> observed = fit.course.numbers(name);
            const std::vector<double> low = fit.course.numbers(name + "_q05");
            const std::vector<double> high = fit.course.numbers(name + "_q95");
            double inside = 0;
            double count = 0;
            for (std::size_t i = 0; i < observed.size(); ++i) {
                count += std::isnan(observed[i] + low[i] + high[i]) ? 0 : 1;
                inside += observed[i] >= low[i] && observed[i] <= high[i] ? 1 : 0;
            }
            if (is_too_few(inside, count)) {
                missed.push_back(name + (fit.label.empty() ? "" : " (" + fit.label + ')'));
            }
            all_inside += inside;
            all += count;
        }
    }
    if (all > 0) {
        findings.push_back(fmt::format(
            "The 90% predictive band holds {} of the {} fitted reports{}.{}",
            chart::readable(all_inside), chart::readable(all), over_rows(fits),
            missed.empty() ? ""
                           : " It misses too many of " + some_in_words(missed, most_names) +
                                 ": the model lacks something, or the noise is set too low."));
    }
}

void add_posterior_findings(const FitView& fit, Sentences& findings) {
    if (!fit.label.empty()) {
        findings.push_back("What follows is of the first row, " + fit.label + '.');
    }
    if (const std::vector<double> modes = fit.modes.numbers("mode"); !modes.empty()) {
        findings.push_back(fmt::format("The posterior has {} separate modes, so the data allow as "
                                       "many different explanations. Its mean describes none.",
                                       std::ranges::max(modes)));
    }
    const std::vector<std::string> paths = fit.values.texts("path");
    const std::vector<double> learned = fit.values.numbers("learned");
    std::vector<std::string> untaught;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        if (learned[i] < least_learned) {
            untaught.push_back(short_path(paths[i], paths));
        }
    }
    findings.push_back(untaught.empty() ? "The data moved every value away from its prior."
                                        : "The data taught nothing about " +
                                              some_in_words(untaught, most_names) +
                                              ": what is shown is the prior, and not a result.");
    std::vector<std::string> pairs;
    for (const TradeOff& pair : trade_offs(fit)) {
        if (pairs.size() < 3) {
            pairs.push_back(short_path(pair.one, paths) + " with " + short_path(pair.other, paths));
        }
    }
    if (!pairs.empty()) {
        findings.push_back("Some values trade off, so use their draws together and not each one's "
                           "own interval: " +
                           join(pairs, "; ") + '.');
    }
}

void add_forecast_finding(std::span<const FitView> fits, Sentences& findings) {
    double inside = 0;
    double count = 0;
    for (const FitView& fit : fits) {
        for (const double covered : fit.forecast.numbers("covered_90")) {
            inside += covered == 1 ? 1 : 0;
            count += std::isnan(covered) ? 0 : 1;
        }
    }
    if (count == 0) {
        findings.emplace_back(
            "The forecast has not been tested, since the data end with the fit. To "
            "test it, end \"period\" earlier.");
        return;
    }
    findings.push_back(fmt::format(
        "The forecast's 90% interval holds {} of the {} later reports{}, which the fit did not "
        "see.{}",
        inside, count, over_rows(fits),
        is_too_few(inside, count) ? " That is too few: the forecast failed." : ""));
}

} // namespace

bool is_bayesian(const Result& result) {
    const Table* const values = result.find("fit_values");
    return values != nullptr && values->find("rhat") != nullptr;
}

std::vector<std::string> fit_verdict(const Result& result) {
    const std::vector<FitView> fits = fit_views(result);
    if (fits.empty()) {
        return {};
    }
    const FitView& fit = fits.front();
    Sentences findings{convergence_finding(result, fit)};
    if (std::ranges::count(result.notes, Severity::warning, &Note::severity) > 0) {
        findings.front() += " See the warnings too.";
    }
    add_band_finding(fits, findings);
    if (!fit.forecast.rows.empty()) {
        add_forecast_finding(fits, findings);
    }
    if (!fit.draws.rows.empty()) {
        add_posterior_findings(fit, findings);
    }
    return findings;
}

std::vector<std::string> leading_fitted(const Result& result) {
    std::vector<std::string> paths = result.roles.calibrated;
    const std::vector<FitView> fits = fit_views(result);
    std::erase_if(paths, [&](const std::string& path) {
        const auto is_untaught = [&](const FitView& fit) {
            const std::vector<double> learned = fit.values.where("path", path).numbers("learned");
            return !learned.empty() && learned.front() < least_learned;
        };
        return !fits.empty() && (is_in_long_list(path, result.roles.calibrated) ||
                                 std::ranges::all_of(fits, is_untaught));
    });
    return paths;
}

std::string fit_caveat(const Result& result) {
    const auto [fits, unconverged] = convergence_of(result);
    return unconverged == 0      ? ""
           : unconverged == fits ? "The fit did not converge, so do not rely on these numbers. "
                                 : "Some fits did not converge, so do not rely on their rows. ";
}

} // namespace cordon::report
