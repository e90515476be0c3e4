#include "report/chart/marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon::chart {
namespace {

constexpr int levels = 48;

/// Which of the ramp's levels a value takes, or -1 for none.
int level_of(double value, const Scale& shade) {
    const double fraction = shade.fraction(value);
    return std::isnan(fraction)
               ? -1
               : static_cast<int>(std::lround(std::clamp(fraction, 0.0, 1.0) * (levels - 1)));
}

Box box_of(const Cells& cells, const Frame& frame, std::size_t row, std::size_t first,
           std::size_t end) {
    const Point one = frame.at(cells.x_edges[first], cells.y_edges[row]);
    const Point other = frame.at(cells.x_edges[end], cells.y_edges[row + 1]);
    return {one.x, std::min(one.y, other.y), other.x - one.x, std::abs(other.y - one.y)};
}

void draw_grid(Canvas& canvas, const Cells& cells, const Frame& frame, const Scale& shade) {
    for (std::size_t index = 0; index < cells.values.size(); ++index) {
        const std::size_t column = index % cells.columns();
        const Box box = box_of(cells, frame, index / cells.columns(), column, column + 1);
        const int level = level_of(cells.values[index], shade);
        canvas.rectangle({box.left + 1, box.top + 1, box.width - 2, box.height - 2},
                         level < 0 ? colour::grid : colour::ramp(level / (levels - 1.0)));
        const Font font{box.width < 50 ? 10.0 : 11.0};
        const auto room = static_cast<std::size_t>((box.height - 2) / font.line_height());
        const std::string& text = cells.texts[index];
        const std::vector<std::string> lines =
            wrap(text, font, box.width - 5, text.find(' ') != std::string::npos ? room : 1);
        // Half of a number would mislead, so what does not fit is left to hover.
        if (room > 0 && !lines.empty() && !lines.back().empty() &&
            (box.width > 70 || lines.back().find("…") == std::string::npos)) {
            const double height = static_cast<double>(lines.size()) * font.line_height();
            const bool dark = level >= 0 && level < levels * 11 / 20;
            canvas.paragraph({box.left + box.width / 2, box.top + (box.height - height) / 2}, lines,
                             {font, dark ? "#fff" : colour::ink, Align::centre});
        }
    }
}

} // namespace

void draw_cells(Canvas& canvas, const Cells& cells, const Frame& frame, const Scale& shade) {
    if (!cells.texts.empty()) {
        draw_grid(canvas, cells, frame, shade);
        return;
    }
    // One path for each colour and one rectangle for each run of it keep a smooth map small.
    std::array<std::string, levels> paths;
    for (std::size_t row = 0; row < cells.rows(); ++row) {
        const double* const values = &cells.values[row * cells.columns()];
        for (std::size_t first = 0, end = 0; first < cells.columns(); first = end) {
            const int level = level_of(values[first], shade);
            while (end < cells.columns() && level_of(values[end], shade) == level) {
                ++end;
            }
            const Box box = box_of(cells, frame, row, first, end);
            if (level >= 0 && !std::isnan(box.width + box.height)) {
                paths[static_cast<std::size_t>(level)] +=
                    fmt::format("M{0:.0f} {1:.0f}H{2:.0f}V{3:.0f}H{0:.0f}z", box.left, box.top,
                                box.right(), box.bottom());
            }
        }
    }
    canvas.markup(R"(<g shape-rendering="crispEdges">)");
    for (std::size_t level = 0; level < paths.size(); ++level) {
        canvas.fill(paths[level], colour::ramp(static_cast<double>(level) / (levels - 1)));
    }
    canvas.markup("</g>");
}

} // namespace cordon::chart
