#include "report/chart/colour.hpp"
#include "report/chart/thin.hpp"
#include "report/fit/figures.hpp"
#include "report/plot/axis.hpp"
#include "report/plot/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace cordon::report {
namespace {

constexpr const char* fitted_label = "Fit, with 90% of reports";
constexpr const char* forecast_label = "Forecast, with 50% and 90%";

/// The rows of a part in which `column` has a value.
TablePart filled(TablePart part, const std::string& column) {
    const Column* const cells = part.table != nullptr ? part.table->find(column) : nullptr;
    std::erase_if(part.rows,
                  [&](std::size_t row) { return cells == nullptr || cells->is_empty(row); });
    return part;
}

/// A survey or two have no course to draw, so each gets a row with its interval.
chart::Panel survey_panel(const TablePart& course, const std::string& name) {
    const Column& time = *time_column(*course.table);
    chart::Panel panel{.y = {.kind = chart::AxisKind::category}};
    std::vector<double> places;
    for (const std::size_t row : course.rows) {
        places.push_back(static_cast<double>(places.size()));
        panel.y.categories.push_back((time.name == "day" ? "Day " : "") + readable_cell(time, row));
    }
    panel.series.push_back({.mark = chart::Mark::points,
                            .label = fitted_label,
                            .x = course.numbers(name + "_fitted"),
                            .y = places,
                            .low = course.numbers(name + "_q05"),
                            .high = course.numbers(name + "_q95")});
    panel.series.push_back({.mark = chart::Mark::points,
                            .label = "Observed",
                            .colour = chart::colour::ink,
                            .x = course.numbers(name),
                            .y = places});
    return panel;
}

void add_forecast(chart::Panel& panel, const TablePart& forecast, const std::string& time) {
    const bool is_lone = forecast.rows.size() == 1;
    chart::Series outer{.mark = is_lone ? chart::Mark::points : chart::Mark::line,
                        .label = forecast_label,
                        .colour = chart::colour::nth(1),
                        .x = forecast.numbers(time),
                        .y = forecast.numbers("q50"),
                        .low = forecast.numbers("q05"),
                        .high = forecast.numbers("q95")};
    chart::Series inner = outer;
    inner.low = forecast.numbers("q25");
    inner.high = forecast.numbers("q75");
    panel.series.push_back(std::move(outer));
    panel.series.push_back(std::move(inner));
}

chart::Panel prediction_panel(const FitView& fit, const std::string& name) {
    constexpr std::size_t most_surveys = 3;
    const TablePart course = filled(fit.course, name);
    const TablePart forecast = fit.forecast.where("series", name);
    if (course.rows.size() <= most_surveys && forecast.rows.empty()) {
        return survey_panel(course, name);
    }
    const Column& time = *time_column(*course.table);
    const std::vector<double> days = course.numbers(time.name);
    chart::Panel panel{.x = measuring_axis(time), .y = {.title = course.table->find(name)->unit}};
    panel.series.push_back({.mark = days.size() == 1 ? chart::Mark::points : chart::Mark::line,
                            .label = fitted_label,
                            .x = days,
                            .y = course.numbers(name + "_fitted"),
                            .low = course.numbers(name + "_q05"),
                            .high = course.numbers(name + "_q95")});
    chart::Series reports{.mark = chart::Mark::dots,
                          .label = "Observed",
                          .colour = chart::colour::ink,
                          .x = days,
                          .y = course.numbers(name)};
    if (!forecast.rows.empty()) {
        add_forecast(panel, forecast, time.name);
        panel.rules.push_back({(days.back() + forecast.numbers(time.name).front()) / 2, "", true});
        const TablePart later = filled(forecast, "observed");
        std::ranges::copy(later.numbers(time.name), std::back_inserter(reports.x));
        std::ranges::copy(later.numbers("observed"), std::back_inserter(reports.y));
    }
    panel.series.push_back(std::move(reports));
    return panel;
}

} // namespace

Figures prediction_figures(std::span<const FitView> fits) {
    constexpr std::size_t most_drawn_points = 80'000;
    Figures figures;
    std::vector<bool> is_cut;
    for (const FitView& fit : fits) {
        const std::vector<std::string> names = fit.series();
        for (const std::string& name : names) {
            // The series of one column, as "cases.young" and "cases.old", share a figure.
            const std::string stem = name.substr(0, name.find('.'));
            const bool is_grouped = std::ranges::count_if(names,
                                                          [&](const std::string& other) {
                                                              return other.starts_with(stem + '.');
                                                          }) > 1 &&
                                    stem != name;
            const std::string& subject = is_grouped ? stem : name;
            const std::string file = "fit_" + subject + (is_grouped ? "" : "_fitted");
            auto figure = std::ranges::find(figures, file, &chart::Figure::name);
            if (figure == figures.end()) {
                figure = figures.insert(
                    figure, {file, subject + ", fitted",
                             "From fit.csv. The band includes the noise of the reports, so about "
                             "nine in ten of them should lie within it."});
                is_cut.push_back(false);
            }
            if (figure->panels.size() == most_panels) {
                is_cut[static_cast<std::size_t>(figure - figures.begin())] = true;
                continue;
            }
            const std::string group = is_grouped ? name.substr(stem.size() + 1) : "";
            figure->panels.emplace_back(prediction_panel(fit, name)).title =
                fit.label + (fit.label.empty() || group.empty() ? "" : ", ") + group;
        }
    }
    for (std::size_t index = 0; index < figures.size(); ++index) {
        chart::Figure& figure = figures[index];
        if (std::ranges::any_of(figure.panels, [](auto& panel) { return !panel.rules.empty(); })) {
            figure.title += " and forecast";
            figure.caption += " The fit has seen no report to the right of the dashed line.";
        }
        figure.caption += is_cut[index] ? fmt::format(" The first {} panels.", most_panels) : "";
        chart::thin(figure, most_drawn_points);
    }
    return figures;
}

} // namespace cordon::report
