// The block `plots`.
#pragma once

#include "document/node.hpp"

#include <cordon/sdk/error.hpp>

#include <cstdint>
#include <optional>

namespace cordon {

enum class PlotKind : std::uint8_t {
    lines,   ///< In the order of `x`.
    paths,   ///< In the order of the rows, with a label at the end.
    curves,  ///< In the order of the rows, with a key.
    points,  ///< In rows, if `x` is text.
    bars,    ///< A row for each `x`.
    heatmap, ///< `value` over `x` and `y`.
    sorted,  ///< The values of `y` from least to greatest.
};

/// Each list holds columns' names or formulas. `from`, `kind`, `x` and `y` may be the plot's.
struct LayerRequest {
    Location where;
    std::optional<Node> from{};
    PlotKind kind = PlotKind::lines;
    std::vector<Node> x{}, y{}, conditions{}, value{}, by{}, panels{}, label{};
    std::string name{};
    std::uint8_t line = 0; ///< Solid, dashed or dotted.
};

struct AxisRequest {
    std::string title{};
    bool log = false;
    double minimum = missing;
    double maximum = missing;
    std::vector<std::pair<std::string, double>> marks{};
};

struct PlotRequest {
    std::string name;
    std::string title;
    std::string caption;
    AxisRequest x, y, value;
    std::vector<LayerRequest> layers; ///< The plot's own first.
};

/// Refuses what is wrong whatever the tables turn out to hold.
std::vector<PlotRequest> read_plots(const Node& plots);

/// `name` as a figure's file may have it: from 1 to 64 ASCII letters, digits, `_` and `-`.
std::string file_stem(std::string name);

} // namespace cordon
