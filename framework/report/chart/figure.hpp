// What a figure shows, in the units of its data. Nothing here depends on how large it is drawn.
#pragma once

#include <cordon/sdk/error.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace cordon::chart {

enum class AxisKind : std::uint8_t { linear, log, date, category };

struct Axis {
    std::string title{};
    AxisKind kind = AxisKind::linear;
    /// The names at 0, 1, 2... of a category axis, which runs rightwards or downwards.
    std::vector<std::string> categories{};
    /// Fixed ends, beyond which marks are cut off. By default the axis covers the data.
    double minimum = missing;
    double maximum = missing;
    bool percent = false;       ///< Whether 0.25 is written as 25%.
    std::vector<double> days{}; ///< If any, the only dates that may have ticks; ascending.
};

enum class Mark : std::uint8_t {
    line,   ///< With its interval as a band.
    path,   ///< A line that ends in a dot and its label, in place of a key.
    points, ///< With their intervals as whiskers.
    dots,   ///< Small points, for clouds and observations.
    bars,   ///< From zero to `x`, in the rows of a category axis.
};

/// Between `sparse` dashes, a line beneath shows in its own colour.
enum class Stroke : std::uint8_t { solid, dashed, dotted, sparse };

/// A NaN, or a value that its axis cannot show, leaves a gap.
struct Series {
    Mark mark = Mark::line;
    std::string label{}; ///< Series with the same label share one entry in the key.
    std::string colour = "#0072b2";
    Stroke stroke = Stroke::solid;
    std::vector<double> x{};
    std::vector<double> y{};
    /// An interval about each `y`, or about each `x` when the rows are categories. May be empty.
    std::vector<double> low{};
    std::vector<double> high{};
    /// One for each point, or none. All show on hover; those of `points` are also printed.
    std::vector<std::string> names{};
    bool is_faint = false; ///< A thin line that is one example of many, with no values on hover.
    bool has_dots = false; ///< A line that shows where its points are.
};

/// A shaded stretch of the x axis.
struct Span {
    double from;
    double to;
    double strength = 1; ///< From 0 to 1.
};

/// When one of several things holds, as a thin bar above a panel.
struct Strip {
    std::string label;
    std::string colour;
    std::vector<Span> spans;
};

inline constexpr std::size_t most_strips = 3;

/// A reference line. One that is far from the data is left out, lest it flatten them.
struct Rule {
    double at;
    std::string label{};
    bool vertical = false;
};

/// Coloured rectangles: a heat map or, with texts, a grid of categories.
struct Cells {
    std::vector<double> x_edges{}; ///< Ascending; one more than the columns.
    std::vector<double> y_edges{};
    std::vector<double> values{};     ///< Row after row. NaN leaves a cell blank.
    std::vector<std::string> texts{}; ///< Printed in the cells where they fit. May be empty.

    bool empty() const { return values.empty(); }
    std::size_t columns() const { return x_edges.size() - 1; }
    std::size_t rows() const { return y_edges.size() - 1; }
};

struct Panel {
    std::string title{};
    Axis x{};
    Axis y{};
    std::vector<Series> series{}; ///< Later ones are drawn on top.
    std::vector<Span> spans{};
    std::vector<Rule> rules{};
    Cells cells{};
    std::vector<Strip> strips{}; ///< The same ones in each panel of a figure.
};

struct Figure {
    std::string name{}; ///< For its file: letters, digits, `_` and `-`.
    std::string title{};
    std::string caption{};
    std::vector<Panel> panels{};
    bool share_x = false; ///< Whether all panels have one range.
    bool share_y = false;
    std::size_t columns = 0;  ///< The most panels side by side; 0 leaves it to the layout.
    std::string span_label{}; ///< What the shading means.
    Axis shade{};             ///< What the colour of cells means.
};

} // namespace cordon::chart
