// A page with every kind of figure, and with text that is hard to lay out or looks like markup.
#pragma once

#include "report/chart/colour.hpp"
#include "report/page/page.hpp"

#include <cordon/sdk/date.hpp>

#include <cmath>

namespace cordon::test {

/// Would mark the page if it were ever taken as markup, in an element, attribute or script.
constexpr const char* markup = R"("></title></script></svg><b id=injected>&amp;'<!--)";

inline chart::Series wave(std::string label, std::size_t index, double start, double height) {
    chart::Series series{.label = std::move(label), .colour = chart::colour::nth(index)};
    for (int day = 0; day <= 300; ++day) {
        const double from_peak = (day - 80 - 9 * static_cast<double>(index)) / 30;
        series.x.push_back(start + day);
        series.y.push_back(height / std::cosh(from_peak));
    }
    return series;
}

inline chart::Figure lines_figure() {
    chart::Series banded = wave("With measures", 0, 0, 0.12);
    for (const double y : banded.y) {
        banded.low.push_back(0.8 * y);
        banded.high.push_back(1.3 * y);
    }
    return {.name = "lines",
            .title = "Lines",
            .caption = "A band, a span and a rule.",
            .panels = {{.x = {"Day"},
                        .y = {"Infected (share of the population)"},
                        .series = {banded, wave(markup, 1, 0, 0.25)},
                        .spans = {{45, 145, 0.6}, {145, 200, 0.2}},
                        .rules = {{0.1, "capacity"}, {220, markup, true}}}},
            .span_label = "Measures"};
}

inline chart::Figure multiples_figure() {
    chart::Figure figure{.name = "multiples", .title = markup, .share_x = true};
    for (std::size_t index = 0; index < 8; ++index) {
        const double height = std::pow(10.0, 3 * static_cast<double>(index) - 9);
        figure.panels.push_back(
            {.title = index == 2 ? "Saint Vincent and the Grenadines, 東京都, Україна" : "Region",
             .x = {"", chart::AxisKind::date},
             .y = {"Deaths a day", index % 3 == 1 ? chart::AxisKind::log : chart::AxisKind::linear},
             .series = {wave("", index, *make_date(2020, 6, 20), height)}});
    }
    return figure;
}

inline chart::Figure paths_figure() {
    chart::Panel panel{.x = {"Mobility lost"}, .y = {"Deaths per million", chart::AxisKind::log}};
    for (std::size_t index = 0; index < 29; ++index) {
        const auto seed = static_cast<double>(index);
        chart::Series& path = panel.series.emplace_back(
            chart::Series{chart::Mark::path, index % 3 == 0 ? "United Kingdom" : "Norway",
                          chart::colour::nth(index)});
        for (int day = 1; day <= 100; ++day) {
            path.x.push_back(day * (40 + 15 * std::sin(seed * 7)));
            path.y.push_back(std::exp((4.5 + 2 * std::cos(seed * 3)) * std::tanh(day / 30.0)));
        }
    }
    return {.name = "paths", .title = "Paths", .panels = {panel}};
}

inline chart::Figure bars_figure() {
    const chart::Axis rows{"",
                           chart::AxisKind::category,
                           {"model.r0", "policies.schools_and_universities.start_above", markup}};
    const chart::Series first{chart::Mark::bars,    "Alone",           chart::colour::nth(0),
                              chart::Stroke::solid, {0.5, 0.2, -0.01}, {0, 1, 2},
                              {0.45, 0.1, -0.05},   {0.55, 0.3, 0.03}};
    chart::Series second = first;
    second.label = "In all";
    second.colour = chart::colour::nth(1);
    second.mark = chart::Mark::points;
    return {.name = "bars",
            .title = "Bars",
            .panels = {{.x = {"Share of the variance"}, .y = rows, .series = {first, second}}}};
}

inline chart::Figure map_figure(std::size_t side) {
    chart::Panel panel{.x = {"First level"}, .y = {"Second level"}};
    for (std::size_t edge = 0; edge <= side; ++edge) {
        panel.cells.x_edges.push_back(static_cast<double>(edge) / static_cast<double>(side));
    }
    panel.cells.y_edges = panel.cells.x_edges;
    for (std::size_t cell = 0; cell < side * side; ++cell) {
        const double x = panel.cells.x_edges[cell % side];
        const double y = panel.cells.x_edges[cell / side];
        panel.cells.values.push_back(x < 0.1 && y < 0.1 ? missing : std::hypot(x - 0.6, y - 0.4));
    }
    panel.series.push_back({.mark = chart::Mark::points,
                            .colour = chart::colour::nth(1),
                            .x = {0.6},
                            .y = {0.4},
                            .names = {"Best"}});
    return {.name = "map", .title = "Heat map", .panels = {panel}, .shade = {"Deaths"}};
}

inline chart::Figure grid_figure() {
    const chart::Axis levels{"Limit", chart::AxisKind::category, {"low", "medium", markup}};
    const chart::Panel panel{
        .title = "Saturation: low",
        .x = levels,
        .y = levels,
        .cells = {{-0.5, 0.5, 1.5, 2.5},
                  {-0.5, 0.5, 1.5, 2.5},
                  {1, 2, 3, 4, missing, 6, 7, 8, 9},
                  {"L4 O3", "L14 O34", "L1 O1", "a", "none", markup, "b", "c", "d"}}};
    return {.name = "grid", .title = "Grid", .panels = {panel, panel, panel}, .shade = {"Cost"}};
}

inline const Table& gallery_table() {
    static const Table table{
        "results",
        {{.name = markup, .type = ColumnType::text, .texts = {"b", markup, "", "a"}},
         {.name = "deaths", .numbers = {9, 1e4, missing, -2}, .title = markup, .unit = markup}}};
    return table;
}

inline report::Page gallery() {
    return {.title = std::string("Gallery ") + markup,
            .answer = markup,
            .headlines = {{"Deaths", "12,345", "40% less than with no measures"},
                          {markup, markup, markup}},
            .notes = {{Severity::warning, markup}, {Severity::note, std::string(300, 'w')}},
            .figures = {lines_figure(), multiples_figure(), paths_figure(), bars_figure(),
                        map_figure(100), grid_figure()},
            .tables = {{&gallery_table(), 4}},
            .scenario = markup,
            .provenance = {{markup, markup, markup}}};
}

} // namespace cordon::test
