#include "core/scalar.hpp"
#include "report/chart/colour.hpp"
#include "report/fit/figures.hpp"
#include "report/plot/plot.hpp"
#include "study/stages/optimize/level_days.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace cordon::report {
namespace {

std::string row_remark(const FitView& fit) {
    return fit.label.empty() ? "" : " This is the fit of " + fit.label + '.';
}

chart::AxisKind scale_of_path(const FitView& fit, const std::string& path) {
    const std::vector<double> is_log = fit.densities.where("path", path).numbers("log_scale");
    return !is_log.empty() && is_log.front() == 1 ? chart::AxisKind::log : chart::AxisKind::linear;
}

chart::Figure density_figure(const FitView& fit, const std::vector<std::string>& paths) {
    chart::Figure figure{"fit_priors", "What the data taught: each prior and its posterior",
                         "From fit_densities.csv. Each panel spans the posterior, so a much wider "
                         "prior looks flat. Where the two curves agree, the data taught nothing." +
                             row_remark(fit)};
    const std::vector<double> learned = fit.values.numbers("learned");
    Rows order(paths.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_partition(order,
                                  [&](std::size_t i) { return list_pattern(paths[i]).empty(); });
    for (const std::size_t i : order) {
        const TablePart curve = fit.densities.where("path", paths[i]);
        if (curve.rows.empty()) {
            continue;
        }
        if (figure.panels.size() == most_panels) {
            figure.caption += fmt::format(" The first {} values.", most_panels);
            break;
        }
        const std::vector<double> posterior = curve.numbers("posterior");
        chart::Panel& panel = figure.panels.emplace_back();
        panel.title =
            short_path(paths[i], paths) + (learned[i] < least_learned ? " (nothing learned)" : "");
        panel.x.kind = scale_of_path(fit, paths[i]);
        panel.y.title = "Density";
        panel.series.push_back({.label = "Posterior",
                                .x = curve.numbers("value"),
                                .y = posterior,
                                .low = std::vector<double>(posterior.size()),
                                .high = posterior});
        panel.series.push_back({.label = "Prior",
                                .colour = chart::colour::nth(1),
                                .stroke = chart::Stroke::dashed,
                                .x = curve.numbers("value"),
                                .y = curve.numbers("prior")});
    }
    return figure;
}

chart::Figure list_figure(const FitView& fit, const std::vector<std::string>& paths) {
    chart::Figure figure{"fit_levels", "Fitted values in the order of their list",
                         "From fit_values.csv, with 95% intervals." + row_remark(fit)};
    std::vector<std::string> families(paths.size());
    std::ranges::transform(paths, families.begin(), list_pattern);
    const std::vector<double> values = fit.values.numbers("value");
    const std::vector<double> lows = fit.values.numbers("value_lower");
    const std::vector<double> highs = fit.values.numbers("value_upper");
    for (auto family = families.begin(); family != families.end(); ++family) {
        if (std::ranges::find(families, *family) != family ||
            !is_in_long_list(paths[static_cast<std::size_t>(family - families.begin())], paths)) {
            continue;
        }
        chart::Series points{.mark = chart::Mark::points};
        for (std::size_t i = 0; i < paths.size(); ++i) {
            if (families[i] == *family) {
                const std::size_t star = family->rfind('*');
                const std::size_t digits = paths[i].size() + 1 - family->size();
                points.x.push_back(parse_decimal(paths[i].substr(star, digits)).value_or(missing));
                points.y.push_back(values[i]);
                points.low.push_back(lows[i]);
                points.high.push_back(highs[i]);
            }
        }
        chart::Panel& panel = figure.panels.emplace_back();
        panel.title = short_path(*family, {});
        panel.x.title = "Item";
        panel.series.push_back(std::move(points));
    }
    figure.panels.resize(std::min(figure.panels.size(), most_panels));
    return figure;
}

chart::Figure pair_figure(const FitView& fit, const std::vector<std::string>& paths) {
    constexpr std::size_t most_dots = 400;
    chart::Figure figure{"fit_pairs", "Values that trade off",
                         "Draws from posterior.csv, for the pairs whose ranks are most correlated. "
                         "The data fix a combination of the two better than either alone." +
                             row_remark(fit)};
    const TablePart draws = fit.draws.thinned(most_dots);
    for (const auto& [one, other, correlation] : trade_offs(fit)) {
        chart::Panel& panel = figure.panels.emplace_back();
        panel.title =
            fmt::format("Correlation {}{:.2f}", correlation < 0 ? "−" : "", std::abs(correlation));
        panel.x = {short_path(one, paths), scale_of_path(fit, one)};
        panel.y = {short_path(other, paths), scale_of_path(fit, other)};
        panel.series.push_back(
            {.mark = chart::Mark::dots, .x = draws.numbers(one), .y = draws.numbers(other)});
    }
    return figure;
}

} // namespace

Figures posterior_figures(const FitView& fit) {
    const std::vector<std::string> paths = fit.values.texts("path");
    return {list_figure(fit, paths), density_figure(fit, paths), pair_figure(fit, paths)};
}

} // namespace cordon::report
