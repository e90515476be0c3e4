// A figure described by the columns that it draws. The report's own figures and those of the
// `plots` key are both made this way.
#pragma once

#include "report/chart/figure.hpp"
#include "report/plot/columns.hpp"
#include "scenario/plots.hpp"

#include <string>
#include <vector>

namespace cordon::report {

inline constexpr std::size_t most_panels = 40;

/// The columns are of `table`, or as long as it is.
struct Layer {
    const Table* table = nullptr;
    Rows rows{};
    PlotKind kind = PlotKind::lines;
    Columns x{}; ///< Several only where they name categories together.
    Columns y{}; ///< Each comes with its band, observations, parts and reference line.
    const Column* value = nullptr;
    Columns by{};     ///< A line or colour for each group.
    Columns panels{}; ///< A panel for each group. A later layer without any is in every panel.
    Columns label{};  ///< Printed beside points, and in cells.
    /// If given, the whole layer has this entry in the key and one colour.
    std::string name{};
    std::string colour{};
    chart::Stroke stroke = chart::Stroke::solid;
};

struct Plot {
    std::string name{};
    std::string title{};
    std::string caption{};
    std::vector<Layer> layers{}; ///< The first decides the panels and the axes.
    /// A title, a log kind or fixed ends here take the place of those that the data suggest.
    chart::Axis x{};
    chart::Axis y{};
    chart::Axis value{};
    std::vector<chart::Rule> rules{};
    bool panel_for_each_y = false;
};

/// Without panels if there is nothing to draw. What is left out for want of room, the caption says.
chart::Figure make_figure(const Plot& plot);

} // namespace cordon::report
